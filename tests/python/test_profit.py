"""Metrics that steps can improve."""

import unittest

import bdpo2

DOMAIN = """(define (domain orders) (:predicates (made ?o)) (:functions (profit) (left) (hours ?o) (price ?o))
  (:action make :parameters (?o) :precondition (and (not (made ?o)) (>= (left) (hours ?o)))
    :effect (and (made ?o) (decrease (left) (hours ?o)) (increase (profit) (price ?o)))))"""
PROBLEM = """(define (problem week) (:domain orders) (:objects a b c)
  (:init (= (profit) 0) (= (left) 10) (= (hours a) 7) (= (price a) 80) (= (hours b) 5) (= (price b) 50)
    (= (hours c) 5) (= (price c) 50))
  (:goal (and)) (:metric maximize (profit)))"""


class Profit(unittest.TestCase):
    def test_cost_is_negative_and_the_metric_is_the_tasks(self):
        plan = bdpo2.Plan.from_text(bdpo2.Task.from_text(DOMAIN, PROBLEM), "(make a)")
        verdict = bdpo2.validate(plan)
        self.assertEqual((verdict.cost, verdict.metric), (-80, 80))
        result = bdpo2.optimise(plan, threads=1)
        self.assertEqual((result.cost, result.metric, result.lower_bound), (-100, 100, -100))
        self.assertEqual((result.statistics["metric"], result.optimal), (100, True))
        self.assertEqual(bdpo2.validate(bdpo2.Plan.from_text(plan.task, result.json)).metric, 100)

    def test_a_target_may_be_negative(self):
        task = bdpo2.Task.from_text(DOMAIN, PROBLEM)
        result = bdpo2.optimise(bdpo2.Plan.from_text(task, "(make a)"), target_cost=-80)
        self.assertEqual((result.ending, result.cost), ("target_cost", -80))
        self.assertLess(result.lower_bound, -100)
