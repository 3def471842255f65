; Robots carry boxes between rooms, one box at a time.
(define (domain robots)
  (:requirements :typing :durative-actions :numeric-fluents)
  (:types robot box room)
  (:predicates (robot-at ?r - robot ?p - room) (box-at ?b - box ?p - room)
               (free ?r - robot) (holds ?r - robot ?b - box))
  (:functions (distance ?from ?to - room) (speed ?r - robot))

  (:durative-action drive
    :parameters (?r - robot ?from ?to - room)
    :duration (= ?duration (/ (distance ?from ?to) (speed ?r)))
    :condition (and (at start (robot-at ?r ?from)) (over all (not (= ?from ?to))))
    :effect (and (at start (not (robot-at ?r ?from))) (at end (robot-at ?r ?to))))

  (:durative-action pick
    :parameters (?r - robot ?b - box ?p - room)
    :duration (= ?duration 2)
    :condition (and (at start (box-at ?b ?p)) (at start (free ?r)) (over all (robot-at ?r ?p)))
    :effect (and (at start (not (box-at ?b ?p))) (at start (not (free ?r))) (at end (holds ?r ?b))))

  (:durative-action place
    :parameters (?r - robot ?b - box ?p - room)
    :duration (= ?duration 2)
    :condition (and (at start (holds ?r ?b)) (over all (robot-at ?r ?p)))
    :effect (and (at start (not (holds ?r ?b))) (at end (box-at ?b ?p)) (at end (free ?r)))))
