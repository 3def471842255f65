(define (domain survey)
  (:requirements :strips)
  (:predicates (at ?cell) (seen ?cell) (next ?from ?to))
  (:action walk
    :parameters (?from ?to)
    :precondition (and (at ?from) (next ?from ?to))
    :effect (and (not (at ?from)) (at ?to) (seen ?to))))
