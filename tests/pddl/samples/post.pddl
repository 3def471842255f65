; A van takes parcels between towns. One file holds the domain and the problem.
(define (domain post)
  (:requirements :typing :action-costs)
  (:types town parcel)
  (:predicates (running) (van ?t - town) (road ?a ?b - town) (at ?p - parcel ?t - town) (aboard ?p - parcel))
  (:functions (miles ?a ?b - town) (total-cost) - number)
  (:action start :effect (and (running) (increase (total-cost) 1)))
  (:action drive
    :parameters (?from ?to - town)
    :precondition (and (running) (van ?from) (road ?from ?to))
    :effect (and (not (van ?from)) (van ?to) (increase (total-cost) (miles ?from ?to))))
  (:action load
    :parameters (?p - parcel ?t - town)
    :precondition (and (van ?t) (at ?p ?t))
    :effect (and (not (at ?p ?t)) (aboard ?p)))
  (:action drop
    :parameters (?p - parcel ?t - town)
    :precondition (and (van ?t) (aboard ?p))
    :effect (and (not (aboard ?p)) (at ?p ?t))))

(define (problem one-box)
  (:domain post)
  (:objects ayr bath città - town box - parcel)
  (:init (van ayr) (at box ayr) (road ayr bath) (road bath ayr) (road ayr città)
         (= (miles ayr bath) 2.5) (= (miles bath ayr) 3) (= (total-cost) 0))
  (:goal (at box bath))
  (:metric minimize (total-cost)))
