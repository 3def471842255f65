"""Repairing plans, and all that is wrong with one."""

import pickle
import unittest
from decimal import Decimal

import bdpo2
from samples import COURIER, DETOUR, DOMAIN, PROBLEM

TASK = bdpo2.Task.from_text(DOMAIN, PROBLEM)
ANSWER = "Here is my plan:\n1. hop(a, b)\n2. hop(b, moon)\n3. hop(c, d)\n"


class Repair(unittest.TestCase):
    def setUp(self):
        self.plan = bdpo2.Plan.from_text(TASK, ANSWER, allow_unknown=True)

    def test_unknown_steps_stay_only_if_they_are_allowed(self):
        self.assertEqual(list(self.plan), ["(hop a b)", "(hop b moon)", "(hop c d)"])
        self.assertEqual(pickle.loads(pickle.dumps(self.plan)), self.plan)
        with self.assertRaises(bdpo2.InvalidPlanError):
            bdpo2.Plan.from_text(TASK, ANSWER)
        with self.assertRaisesRegex(bdpo2.InvalidPlanError, "moon"):
            bdpo2.optimise(self.plan)

    def test_the_cheapest_and_the_closest(self):
        cheapest = bdpo2.optimise(TASK, list(self.plan), repair=True, threads=1)
        self.assertEqual((list(cheapest.plan), cheapest.changes, cheapest.optimal), (["(hop a d)"], 4, True))
        closest = bdpo2.optimise(self.plan, closest=True, threads=1)
        self.assertEqual((list(closest.plan), closest.changes, closest.ending), (DETOUR, 2, "closest"))
        self.assertTrue(closest.fewest_changes)
        self.assertFalse(closest.optimal or cheapest.fewest_changes)
        self.assertEqual(list(bdpo2.optimise(self.plan, repair=True, keep=1, threads=1).plan), DETOUR)
        self.assertIsNone(bdpo2.optimise(TASK, threads=1).changes)

    def test_an_old_plan_that_is_no_help_leaves_work_for_planning_anew(self):
        task = bdpo2.Task.from_files(*COURIER[:2])
        backwards = list(bdpo2.Plan.from_file(task, COURIER[2]))[::-3]
        result = bdpo2.optimise(task, backwards, repair=True, threads=1, work_limit=5000)
        self.assertTrue(bdpo2.validate(result.plan))

    def test_failures_are_data(self):
        unknown, false = bdpo2.validate(self.plan).failures
        self.assertEqual((unknown.step, unknown.line, unknown.action), (1, 3, "(hop b moon)"))
        self.assertIn("unknown object 'moon'", unknown.reason)
        self.assertEqual((false.step, false.conditions), (2, ("(on c)",)))
        [goal] = bdpo2.validate(TASK, DETOUR[:2]).failures
        self.assertEqual(goal, bdpo2.Failure(None, None, None, ("(on d)",), "the goal (on d) is false"))

    def test_the_state_after_some_steps(self):
        state = bdpo2.state_after(self.plan, steps=1)
        self.assertEqual({atom for atom in state.atoms if atom.startswith("(on")}, {"(on b)"})
        self.assertEqual((state.values, state.cost), ({}, Decimal("0.1")))
        with self.assertRaisesRegex(bdpo2.InvalidPlanError, "step 2"):
            bdpo2.state_after(self.plan, steps=2)
        with self.assertRaises(bdpo2.InputError):
            bdpo2.state_after(self.plan, steps=-1)

    def test_changes_name_their_flaws(self):
        dropped, added = bdpo2.changes_between(self.plan, bdpo2.Plan.from_steps(TASK, DETOUR))
        self.assertEqual((dropped.kind, dropped.step, dropped.old_index), ("dropped", "(hop b moon)", 1))
        self.assertEqual(added, bdpo2.Change("added", "(hop b c)", None, 1, "old step 3 needs (on c)"))
