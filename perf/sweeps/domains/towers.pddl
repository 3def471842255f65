(define (domain towers)
  (:requirements :strips :equality :negative-preconditions)
  (:predicates (on ?block ?below) (down ?block) (clear ?block))
  (:action unstack
    :parameters (?block ?below)
    :precondition (and (clear ?block) (on ?block ?below))
    :effect (and (not (on ?block ?below)) (down ?block) (clear ?below)))
  (:action stack
    :parameters (?block ?below)
    :precondition (and (clear ?block) (down ?block) (clear ?below) (not (= ?block ?below)))
    :effect (and (not (down ?block)) (not (clear ?below)) (on ?block ?below))))
