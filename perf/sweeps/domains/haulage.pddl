(define (domain haulage)
  (:requirements :strips :typing :action-costs)
  (:types place truck crate)
  (:predicates (road ?from ?to - place) (parked ?t - truck ?p - place)
               (waiting ?c - crate ?p - place) (aboard ?c - crate ?t - truck))
  (:functions (toll ?from ?to - place) (total-cost))
  (:action drive
    :parameters (?t - truck ?from ?to - place)
    :precondition (and (parked ?t ?from) (road ?from ?to))
    :effect (and (not (parked ?t ?from)) (parked ?t ?to) (increase (total-cost) (toll ?from ?to))))
  (:action load
    :parameters (?c - crate ?t - truck ?p - place)
    :precondition (and (parked ?t ?p) (waiting ?c ?p))
    :effect (and (not (waiting ?c ?p)) (aboard ?c ?t) (increase (total-cost) 1)))
  (:action unload
    :parameters (?c - crate ?t - truck ?p - place)
    :precondition (and (parked ?t ?p) (aboard ?c ?t))
    :effect (and (not (aboard ?c ?t)) (waiting ?c ?p) (increase (total-cost) 1))))
