; Three parcels, and a van that holds two. The numbers are the lengths of the roads.
;
;   ash --4-- birch --3-- cedar
;    |          |           |
;    2          9           2
;    |          |           |
;   elm --3--- fir ---2-- gorse
(define (problem three-parcels)
  (:domain courier)
  (:objects
    ash birch cedar elm fir gorse - town
    red - van
    p1 p2 p3 - parcel
    n0 n1 n2 - amount)
  (:init
    (= (total-cost) 0)
    (next n0 n1) (next n1 n2)
    (parked red fir) (carrying red n0)
    (waiting p1 birch) (waiting p2 fir) (waiting p3 gorse)
    (road ash birch) (= (distance ash birch) 4) (road birch ash) (= (distance birch ash) 4)
    (road birch cedar) (= (distance birch cedar) 3) (road cedar birch) (= (distance cedar birch) 3)
    (road ash elm) (= (distance ash elm) 2) (road elm ash) (= (distance elm ash) 2)
    (road birch fir) (= (distance birch fir) 9) (road fir birch) (= (distance fir birch) 9)
    (road cedar gorse) (= (distance cedar gorse) 2) (road gorse cedar) (= (distance gorse cedar) 2)
    (road elm fir) (= (distance elm fir) 3) (road fir elm) (= (distance fir elm) 3)
    (road fir gorse) (= (distance fir gorse) 2) (road gorse fir) (= (distance gorse fir) 2))
  (:goal (and (waiting p1 fir) (waiting p2 elm) (waiting p3 fir)))
  (:metric minimize (total-cost)))
