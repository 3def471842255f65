"""Timed tasks and plans."""

import pickle
import unittest
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import bdpo2

ROBOTS = Path(__file__).resolve().parents[2] / "examples/robots"
TASK = bdpo2.Task.from_files(ROBOTS / "domain.pddl", ROBOTS / "problem.pddl")
PLAN = bdpo2.Plan.from_file(TASK, ROBOTS / "first.plan")


class Timed(unittest.TestCase):
    def test_a_plan_keeps_its_times(self):
        self.assertTrue(TASK.is_timed)
        self.assertEqual(PLAN.times[1], (Fraction("2.001"), 10))
        steps = [(start, step, duration) for step, (start, duration) in zip(PLAN, PLAN.times)]
        self.assertEqual(bdpo2.Plan.from_steps(TASK, reversed(steps)), PLAN)
        self.assertEqual(pickle.loads(pickle.dumps(PLAN)), PLAN)
        self.assertNotEqual(bdpo2.Plan.from_steps(TASK, [*steps[:-1], (40.5, PLAN[-1], 2)]), PLAN)

    def test_a_failure_has_its_time(self):
        [failure, _] = bdpo2.validate(TASK, [(0.5, ("place", "hare", "red", "dock"), 2)]).failures
        self.assertEqual((failure.time, failure.conditions), (Fraction(1, 2), ("(holds hare red)",)))

    def test_durations_can_be_made_exact(self):
        exact = PLAN.with_exact_durations()
        self.assertEqual(exact.times[5][1], Fraction(20, 3))
        self.assertTrue(bdpo2.validate(TASK, bdpo2.Plan.from_text(TASK, str(exact))))
        self.assertIsNone(PLAN.spaced_out())

    def test_a_notebook_shows_the_schedules(self):
        result = bdpo2.optimise(PLAN, threads=1, target_cost=14)
        self.assertEqual(result.cost, 14)
        self.assertEqual(result._repr_html_().count('<div class="gantt">'), 2)
        self.assertEqual(result.plan._repr_html_().count("<rect"), 6)
        self.assertIsNone(bdpo2.Plan.from_steps(TASK, [])._repr_html_())

    def test_deordering_gives_a_schedule(self):
        order = bdpo2.deorder(PLAN)
        self.assertEqual((order.earliest_start[-1], order.slack[-1]), (Decimal("32.667"), 0))
        self.assertIn((0, "end", 1, "start", 0), order.points)
