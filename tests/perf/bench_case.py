"""Runs perf/bench.py on the executable that BDPO2_PAR names, in a folder of its own."""

import csv
import os
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = os.environ["BDPO2_PAR"]
PERF = Path(__file__).resolve().parents[2] / "perf"
BENCH = [sys.executable, str(PERF / "bench.py")]
# Compiling the runner anew would be a large part of each call.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
SYSTEM_PYTHON = "/usr/bin/python3"
# Only a hang takes this long, even on a loaded machine under a sanitizer.
PATIENCE = 120

# The plan costs 3 and the optimum 1. That is proved at once, so no run waits for its time limit.
DOMAIN = """(define (domain hop) (:predicates (on ?stone))
  (:action hop :parameters (?from ?to) :precondition (on ?from) :effect (and (not (on ?from)) (on ?to))))"""
PROBLEM = "(define (problem river) (:domain hop) (:objects a b c d) (:init (on a)) (:goal (on d)))"
PLAN = "(hop a b)\n(hop b c)\n(hop c d)\n"


def system_python_has(module):
    probe = f"import importlib.util, sys; sys.exit(not importlib.util.find_spec({module!r}))"
    return subprocess.run(["env", SYSTEM_PYTHON, "-c", probe], stderr=subprocess.DEVNULL).returncode == 0


def peer(name, script):
    """A shell script that gets the output as $0 and the input plan as $1."""
    return ["--peer", f"{name}=sh -c {shlex.quote(script)} {{output}} {{plan}}"]


def rows_under(heading, summary):
    lines = summary.split(f"## {heading}\n\n")[1].split("\n\n")[0].splitlines()
    columns, _, *rows = ([cell.strip() for cell in line[2:-2].split(" | ")] for line in lines)
    return [dict(zip(columns, row)) for row in rows]


def cells(heading, summary, *columns):
    return [[row[column] for column in columns] for row in rows_under(heading, summary)]


class BenchCase(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.add_task("hop", "p1")

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def add_task(self, family, name, plan=PLAN, domain="domain"):
        self.write(f"tasks/{family}/{domain}.pddl", DOMAIN)
        self.write(f"tasks/{family}/{name}.pddl", PROBLEM)
        if plan:
            self.write(f"tasks/{family}/{name}.plan", plan)

    def bench(self, *arguments, expect=0, **options):
        done = subprocess.run([*BENCH, *arguments], cwd=self.folder, capture_output=True, text=True,
                              timeout=PATIENCE, **options)
        self.assertEqual(done.returncode, expect, done.stderr)
        self.assertNotIn("Traceback", done.stderr)
        return done

    def sweep_arguments(self, command="run", folder="out"):
        return [command, "tasks", folder, "--binary", PROGRAM, "-j", "1", "-t", "60"]

    def sweep(self, *arguments, expect=0):
        return self.bench(*self.sweep_arguments(), "--no-plots", *arguments, expect=expect)

    def results(self, *columns):
        with open(self.folder / "out/results.csv", newline="") as table:
            return [tuple(row[column] for column in columns) for row in csv.DictReader(table)]
