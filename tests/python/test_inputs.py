"""Reading, validating and deordering."""

import json
import os
import pickle
import subprocess
import tempfile
import unittest
from decimal import Decimal
from pathlib import Path

import bdpo2
from bdpo2 import Plan, Task
from samples import COURIER, COURIER_COST, DETOUR, DOMAIN, PROBLEM

SAS = ("begin_version|3|end_version|begin_metric|0|end_metric|1|begin_variable|var0|-1|2|off|on|end_variable|"
       "0|begin_state|0|end_state|begin_goal|1|0 1|end_goal|"
       "1|begin_operator|switch lamp|0|1|0 0 0 1|1|end_operator|0|").replace("|", "\n")


class Inputs(unittest.TestCase):
    def setUp(self):
        self.task = Task.from_text(DOMAIN, PROBLEM)
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def error(self, kind, function, *arguments):
        with self.assertRaises(kind) as caught:
            function(*arguments)
        return caught.exception

    def test_every_way_to_give_a_task_and_a_plan(self):
        task = Task.from_files(*COURIER[:2])
        plan = Plan.from_file(task, COURIER[2])
        for inputs in (COURIER, map(str, COURIER), (task, COURIER[2]), (plan,), (task, plan),
                       (task, list(plan)), (*COURIER[:2], plan), (task, iter(plan)),
                       (Plan.from_text(task, str(plan)),)):
            self.assertEqual(bdpo2.validate(*inputs), bdpo2.Validation(True, COURIER_COST))
        for inputs in ((), (task,), (COURIER[0],), (task, 3), (task, plan, plan), (plan, task)):
            self.error(TypeError, bdpo2.validate, *inputs)

    def test_sas(self):
        (self.folder / "output.sas").write_text(SAS)
        for task in (Task.from_sas_text(SAS), Task.from_sas_file(self.folder / "output.sas")):
            self.assertEqual(list(bdpo2.optimise(task).plan), ["(switch lamp)"])

    def test_a_plan_is_a_sequence_of_steps(self):
        plan = Plan.from_steps(self.task, ["HOP a b", "hop(b, c)", ("hop", "c", "d")])
        self.assertEqual((list(plan), len(plan), plan[-1]), (DETOUR, 3, "(hop c d)"))
        self.assertEqual(str(plan), "(hop a b)\n(hop b c)\n(hop c d)\n")
        self.assertEqual(plan, Plan.from_text(self.task, "Sure!\n1. hop(a, b)\n2. hop(b, c)\n3. hop(c, d)\n"))
        self.assertEqual(repr(plan), "<Plan of 3 steps: (hop a b) (hop b c) (hop c d)>")
        self.assertEqual(repr(Plan.from_steps(self.task, [])), "<Plan of 0 steps>")
        self.assertEqual(repr(self.task), "<Task 'river' of domain 'hop'>")

    def test_no_item_of_a_list_is_dropped(self):
        for item in ("", "; a comment", "that is all", "(on a)", "(cost 2)", "(hop b c) (hop c d)",
                     "hpo b c", (), ("hop", "b", "c) (hop c d"), "(hop b c"):
            for line in (1, 2, 3):
                steps = ["(hop a b)", "(hop c d)"]
                steps.insert(line - 1, item)
                with self.subTest(steps):
                    self.assertEqual(self.error(bdpo2.Error, Plan.from_steps, self.task, steps).line, line)
        self.error(TypeError, Plan.from_steps, self.task, "(hop a d)")
        self.error(TypeError, Plan.from_steps, self.task, [("hop", 1, 2)])

    def test_a_string_is_a_path_and_never_text(self):
        error = self.error(bdpo2.InputError, bdpo2.validate, self.task, "(hop a d)")
        self.assertIn("Plan.from_text", str(error))
        self.error(bdpo2.InputError, bdpo2.validate, self.task, f"{COURIER[2]}\0")

    def test_costs_are_exact(self):
        self.assertEqual(bdpo2.validate(self.task, DETOUR).cost, Decimal("0.3"))
        self.assertIs(type(bdpo2.validate(*COURIER).cost), int)

    def test_an_invalid_plan_is_a_verdict(self):
        for steps, failed_step, reason in ((["(hop a b)", "(hop c d)"], 1, "(on c)"),
                                           (DETOUR[:2], None, "(on d)"), (["(hop a z)"], None, "'z'")):
            verdict = bdpo2.validate(self.task, steps)
            self.assertEqual((bool(verdict), verdict.cost, verdict.failed_step), (False, None, failed_step))
            self.assertIn(reason, verdict.reason)

    def test_errors_give_file_line_and_cause(self):
        domain = self.folder / os.fsdecode(b"odd:7: name \xff.pddl")
        domain.write_text(DOMAIN.replace("(on ?to)", "(no ?to)"))
        (self.folder / "problem.pddl").write_text(PROBLEM)
        error = self.error(bdpo2.InputError, Task.from_files, domain, self.folder / "problem.pddl")
        self.assertEqual((error.file, error.line, error.column), (str(domain), 6, 36))
        self.assertRegex(error.cause, "^undeclared predicate 'no'.*$")
        self.assertTrue(str(error).startswith(f"{domain}:6:36: undeclared"))

        error = self.error(bdpo2.InputError, Plan.from_file, self.task, self.folder / "missing")
        self.assertEqual((error.file, error.line), (str(self.folder / "missing"), None))
        for function in (bdpo2.optimise, bdpo2.deorder):
            error = self.error(bdpo2.InvalidPlanError, function, self.task, ["(hop a b)", "(hop c d)"])
            self.assertEqual((error.file, error.line), ("plan", 2))
        process = DOMAIN.replace(":action", ":process")
        error = self.error(bdpo2.UnsupportedError, Task.from_text, process, PROBLEM)
        self.assertEqual((error.file, error.line), ("domain", 4))

    def test_warnings_are_kept(self):
        task = Task.from_text(DOMAIN, PROBLEM.replace("(:domain hop)", "(:domain other)"))
        self.assertEqual(len(task.warnings), 1)
        self.assertEqual(bdpo2.optimise(task).warnings, task.warnings)

    def test_deorder_agrees_with_the_command_line(self):
        for mode in ("none", "step", "block"):
            order = bdpo2.deorder(*COURIER, mode=mode)
            printed = json.loads(subprocess.check_output(
                [os.environ["BDPO2_PAR"], "deorder", *COURIER, "--deorder", mode]))
            self.assertEqual([order.steps, order.blocks, order.flex],
                             [printed["steps"], printed["blocks"], printed["flex"]])
            self.assertEqual(order.orderings, dict(zip(map(tuple, printed["orderings"]), printed["reasons"])))
        with self.assertRaisesRegex(bdpo2.InputError, "none, step, block"):
            bdpo2.deorder(*COURIER, mode="blocks")

    def test_everything_can_be_pickled(self):
        result = bdpo2.optimise(self.task, DETOUR)
        for thing in (self.task, result.plan, result, bdpo2.validate(*COURIER), bdpo2.deorder(*COURIER)):
            self.assertEqual(pickle.loads(pickle.dumps(thing)), thing)
        unsolvable = Task.from_text(DOMAIN, PROBLEM.replace("(:goal (on d))", "(:goal (on e))"))
        for error in (self.error(bdpo2.Error, bdpo2.optimise, unsolvable),
                      self.error(bdpo2.Error, Task.from_text, "(define", PROBLEM)):
            copy = pickle.loads(pickle.dumps(error))
            self.assertEqual((type(copy), str(copy), vars(copy)), (type(error), str(error), vars(error)))
