"""A folder keeps its finished runs through other commands, bad options and damage."""

import csv
import fcntl
import json
import shlex
import shutil
from pathlib import Path

from bench_case import PROGRAM, BenchCase, cells

# As version 0.1.0 stored it, without the plans and logs.
RELEASED = Path(__file__).parent / "sweep-0.1.0"


class Narrowing(BenchCase):
    def setUp(self):
        super().setUp()
        self.add_task("hop", "p2")
        self.sweep("--config", "mine=--deorder step")
        self.before = self.results("task", "wall_seconds")

    def test_rows_outlast_other_tasks_seeds_and_options(self):
        self.assertIn("2 of 2 runs", self.sweep("--config", "mine=--deorder step", "--only", "p2").stdout)
        self.assertCountEqual(self.results("task", "wall_seconds"), self.before)
        self.sweep("--config", "mine=--deorder none", "--only", "p1", "--seeds", "7")
        self.assertEqual(self.results("task", "configuration", "options", "seed"),
                         [("hop/p1", "mine", "'--deorder none", "7"),
                          ("hop/p1", "mine#2", "'--deorder step", "0"),
                          ("hop/p2", "mine#2", "'--deorder step", "0")])

    def test_runs_with_only_a_result_are_recognised(self):
        self.sweep("--config", "mine=--deorder step", "--only", "p2")
        for path in self.folder.glob("out/runs/*/run.json"):
            path.unlink()
        self.bench("report", "out", "--no-plots")
        self.assertCountEqual(self.results("task", "wall_seconds"), self.before)
        self.sweep("--only", "p2")
        self.assertEqual(self.results("task", "wall_seconds")[1:], self.before)

    def test_a_lost_definition_loses_no_run(self):
        definition = self.write("out/sweep.json", '{"version": 1, "tasks": 3}')
        self.assertIn(f"{definition}: damaged: 'tasks'", self.sweep(expect=2).stderr)
        definition.unlink()
        self.assertIn("sweep.json is missing", self.bench("report", "out", expect=2).stderr)
        self.assertIn("another build", self.sweep("--binary", "true", expect=2).stderr)
        self.assertIn("1 done already", self.sweep("--config", "mine=--deorder step", "--only", "p1").stderr)
        self.assertEqual(self.results("task", "wall_seconds"), self.before)

    def test_a_bad_option_is_named_and_changes_nothing(self):
        stored = {path: path.read_bytes() for path in self.folder.glob("out/**/*.*")}
        for options, message in ((["--config", "odd=--bogus"], "--config odd: .*--bogus"),
                                 (["--only", "p9"], "--only: .* 'p9'"),
                                 (["--baseline", "yours"], r"--baseline: 'yours' .*\(default, mine\)"),
                                 (["--quality", "high"], "--quality: 'high'"),
                                 (["--cores", "threads", "-j", "99999"], "--cores: .* 99999")):
            self.assertRegex(self.sweep(*options, expect=2).stderr, message)
        self.assertEqual({path: path.read_bytes() for path in self.folder.glob("out/**/*.*")}, stored)

    def test_a_second_runner_is_kept_out(self):
        with open(self.folder / "out/lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            self.assertIn("another command is running", self.sweep(expect=2).stderr)


class Released(BenchCase):
    def setUp(self):
        super().setUp()
        shutil.copytree(RELEASED, self.folder / "out")

    def test_it_opens_whole(self):
        with open(RELEASED / "results.csv", newline="") as table:
            columns, *rows = map(tuple, csv.reader(table))
        summary = self.bench("report", "out", "--no-plots", "--at", "30").stdout
        self.assertEqual(self.results(*columns), rows)
        self.assertEqual(cells("Comparison", summary, "setting", "ties"), [["paper -j 1 -t 60", "2"]])

    def test_damage_is_named_and_leaves_the_table(self):
        path = min(self.folder.glob("out/runs/*/result.json"))
        sound = json.loads(path.read_text())
        damaged = [({"improvements": [[1]]}, "'improvements'"), ({"cpu_seconds": "1"}, "'cpu_seconds'"),
                   ({"input_cost": float("nan")}, "'input_cost'"), ({"wall_seconds": 0}, "'wall_seconds'"),
                   ({"version": 2}, "not in format version 1")]
        for text, message in [("", "not JSON"), ('{"version": 1}', "'status'"),
                              *((json.dumps({**sound, **fields}), message) for fields, message in damaged)]:
            path.write_text(text)
            error = self.bench("report", "out", expect=2).stderr
            self.assertIn(f"{path}: ", error)
            self.assertIn(message, error)
        self.assertEqual((self.folder / "out/results.csv").read_bytes(),
                         (RELEASED / "results.csv").read_bytes())


class Outputs(BenchCase):
    def stand_in(self, script):
        """bdpo2-par, with `script` around a run. It calls the real one as `real`."""
        path = self.write("stand-in", f'#!/bin/sh\nreal() {{ {shlex.quote(PROGRAM)} "$@"; }}\n'
                                      f'case $1 in validate|--version) real "$@" ;; *) {script} ;; esac\n')
        path.chmod(0o755)
        return ["--binary", str(path)]

    def test_a_resumed_run_finds_no_plan_at_its_output(self):
        options = [*self.stand_in('[ ! -e plan ] && real "$@"'), "--config", f"mine=-o {self.folder}/shared"]
        self.sweep(*options)
        next(self.folder.glob("out/runs/*/result.json")).unlink()
        self.assertTrue(next(self.folder.glob("out/runs/*/plan")).exists())
        self.assertIn("0 done already", self.sweep(*options).stderr)
        self.assertFalse((self.folder / "shared").exists())

    def test_released_statistics_may_repeat_a_cost(self):
        statistics = json.loads(next(RELEASED.glob("runs/*/stats.json")).read_text())
        statistics["improvements"] = [{"seconds": 2, "cost": 1}, {"seconds": 5, "cost": 1}]
        path = self.write("statistics", json.dumps(statistics))
        done = self.sweep(*self.stand_in(f'real "$@" && cp {shlex.quote(str(path))} stats.json'))
        self.assertEqual(cells("Time to quality", done.stdout, "quality", "seconds"), [["1.000", "2.000"]])
