"""The tasks of the Python tests."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# Its optimum is never proved, so a run on it goes on until it is stopped.
COURIER = [ROOT / "examples/courier" / name for name in ("domain.pddl", "problem.pddl", "first.plan")]
COURIER_COST = 1620

DOMAIN = """(define (domain hop)
  (:predicates (on ?stone) (near ?from ?to))
  (:functions (total-cost))
  (:action hop :parameters (?from ?to)
    :precondition (and (on ?from) (near ?from ?to))
    :effect (and (not (on ?from)) (on ?to) (increase (total-cost) 0.1))))"""
PROBLEM = """(define (problem river) (:domain hop) (:objects a b c d e)
  (:init (on a) (near a b) (near b c) (near c d) (near a d))
  (:goal (on d)) (:metric minimize (total-cost)))"""
DETOUR = ["(hop a b)", "(hop b c)", "(hop c d)"]
