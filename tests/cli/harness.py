"""Runs the real executable, which BDPO2_PAR names, in a folder of its own."""

import json
import os
import re
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

PROGRAM = os.environ["BDPO2_PAR"]
ROOT = Path(__file__).resolve().parents[2]
# Only a hang takes this long, even on a loaded machine under a sanitizer.
PATIENCE = 120
# Tests that run in the background inherit an ignored SIGINT, and would pass it on to the program.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Improves at once, but is too large to be proved optimal, so a run on it lasts until it is ended.
COURIER = [ROOT / "examples/courier" / name for name in ("domain.pddl", "problem.pddl", "first.plan")]
COURIER_COST = int(re.search(r"; cost = (\d+)", COURIER[2].read_text())[1])

# Solved on paper: the plan walks a-b-c-d, and the road a-d is all it takes.
WALK = ["domain.pddl", "problem.pddl", "input.plan"]
WALK_DOMAIN = """(define (domain walk) (:predicates (at ?x) (road ?x ?y))
  (:action go :parameters (?x ?y) :precondition (and (at ?x) (road ?x ?y))
    :effect (and (not (at ?x)) (at ?y))))"""
WALK_PROBLEM = """(define (problem shortcut) (:domain walk) (:objects a b c d)
  (:init (at a) (road a b) (road b a) (road b c) (road c d) (road a d)) (:goal (at d)))"""
WALK_PLAN = "(go a b)\n(go b c)\n(go c d)\n"
WALK_OPTIMUM = "(go a d)\n; cost = 1 (unit cost)\n"


def stated_cost(plan):
    return int(re.search(r"^; cost = (\d+) ", plan, re.MULTILINE)[1])


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        for name, text in zip(WALK, (WALK_DOMAIN, WALK_PROBLEM, WALK_PLAN)):
            self.write(name, text)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def stats(self):
        stats = json.loads(self.read("stats.json"))
        self.assertEqual(stats["faults"], [])
        return stats

    def start(self, *words, launcher=(), **options):
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen([*launcher, PROGRAM, *map(str, words)], cwd=self.folder,
                                   encoding="utf-8", errors="replace", **{**streams, **options})
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, code=0, stdin=None):
        out, err = process.communicate(stdin, timeout=PATIENCE)
        self.assertEqual(process.returncode, code, err)
        return subprocess.CompletedProcess(process.args, code, out, err)

    def run_program(self, *words, code=0, stdin=None, **options):
        return self.finish(self.start(*words, **options), code, stdin)

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)

    def wait_for_plan(self, cheaper_than=float("inf")):
        file = self.folder / "best.plan"
        self.wait_until(lambda: file.exists() and stated_cost(file.read_text()) < cheaper_than)

    def validated_cost(self, plan, task=COURIER[:2]):
        verdict = json.loads(self.run_program("validate", *task, "-", "--json", stdin=plan).stdout)
        self.assertEqual(verdict["cost"], stated_cost(plan))
        return verdict["cost"]

    def skip_under_sanitizers(self):
        if "jemalloc" not in self.run_program("--version").stdout:
            self.skipTest("a sanitizer's own memory would count")
