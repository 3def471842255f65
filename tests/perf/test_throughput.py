"""Figures of reports, on stored runs whose answers can be worked out on paper."""

import csv
import subprocess
import sys
import unittest
from xml.etree import ElementTree

from bench_case import BENCH, SYSTEM_PYTHON, cells, system_python_has
from stored_case import StoredCase


class Throughput(StoredCase):
    def store_splits(self, one, four, **options):
        """The costs over time with one thread for 32 s, and with four threads for 8 s. 10 has quality 1."""
        def result(task, configuration, threads, seed):
            seconds = 32 / threads
            return {"improvements": one if threads == 1 else four, "wall_seconds": seconds,
                    "cpu_seconds": 32 if threads == 1 else 24, "runs_at_once": 4 // threads}
        self.store(result, threads=[1, 4], seconds=[8.0], equal_cpu=True, **options)

    def speed_ups(self):
        return [row[0] for row in cells("Throughput", self.report(), "speed-up")]

    def test_speed_up_is_the_geometric_mean_over_three_moments(self):
        self.store_splits(one=[[2, 50], [16, 20], [24, 10]], four=[[2, 50], [4, 20], [8, 10]], tasks=2)
        self.assertEqual(self.speed_ups(), ["", f"{(1 * 4 * 3) ** (1 / 3):.2f}"])

    def test_time_after_the_last_gain_and_plans_of_equal_cost_do_not_count(self):
        self.store_splits(one=[[0.5, 10], [20, 10]], four=[[0.25, 10], [1, 10], [7, 10]])
        self.assertEqual(self.speed_ups(), ["", "2.00"])

    def test_a_quality_that_one_thread_never_reaches_gives_a_bound(self):
        self.store_splits(one=[[4, 50]], four=[[2, 50], [7, 10]])
        self.assertEqual(self.speed_ups(), ["", f"at least {(2 * 2 * 4) ** (1 / 3):.2f}"])

    def test_runs_that_gain_nothing_have_no_speed_up(self):
        self.store_splits(one=[], four=[])
        self.assertNotIn("speed-up", self.report())

    def test_only_tasks_that_both_have_run_count(self):
        def result(task, configuration, threads, seed):
            return {(0, 1): {"improvements": [[6, 10]]}, (0, 2): {"improvements": [[2, 10]]},
                    (1, 1): {"improvements": []}}.get((task, threads))
        self.store(result, tasks=2, threads=[1, 2])
        self.assertEqual(cells("Throughput", self.report(expect=1), "speed-up"), [[""], ["3.00"]])

    def test_each_split_has_its_price_for_a_quality(self):
        self.store_splits(one=[[12, 20]], four=[[4, 20], [6, 10]])
        summary = self.report("--quality", "0.5,1")
        self.assertEqual(cells("Throughput", summary, "setting", "runs at once", "tasks/hour", "CPU s/task"),
                         [["a -j 1 -t 32", "4", "450", "32.00"], ["a -j 4 -t 8", "1", "450", "24.00"]])
        rows = cells("Time to quality", summary, "quality", "seconds", "tasks/hour", "CPU s/task")
        self.assertEqual(rows, [["0.500", "12.000", "1,200", "12.00"], ["0.500", "4.000", "900", "12.00"],
                                ["1.000", "not reached", "", ""], ["1.000", "6.000", "600", "18.00"]])
        self.assertEqual(cells("Time to quality", self.report(), "quality"), [["0.500"], ["0.500"]])

    def test_a_run_that_ends_early_frees_its_cores(self):
        def result(task, configuration, threads, seed):
            seconds = (1, 7)[task]
            return {"improvements": [[seconds, 10]], "wall_seconds": seconds, "cpu_seconds": seconds}
        self.store(result, tasks=2)
        self.assertEqual(cells("Time to quality", self.report(), "seconds", "tasks/hour", "CPU s/task"),
                         [["7.000", "900", "4.00"]])

    def test_missing_input_plans_are_not_a_quality_of_zero(self):
        for planned, shown in ((0, "none"), (1, "0.100 (1 of 2 runs)"), (2, "0.100")):
            self.store(lambda task, *_: {"input_cost": 100 if task < planned else None}, tasks=2)
            self.assertEqual(cells("Quality", self.report(), "input"), [[shown]])

    def test_a_greater_gain_has_a_higher_quality(self):
        self.store(lambda _, name, *__: {"improvements": [[1, {"a": -4, "b": -8, "c": 3}[name]]]},
                   names="abc", best_known=-8)
        self.assertEqual(cells("Quality", self.report(), "final"), [["0.500"], ["1.000"], ["0.000"]])


class Comparison(StoredCase):
    # Qualities 1, 0.5, 0.5, 0.25 and no plan, against 0.5, 0.5, 1, 1 and 0.5.
    COSTS = {"a": [10, 20, 20, 40, None], "b": [20, 20, 10, 10, 20]}

    def store_costs(self, costs, **options):
        def result(task, name, threads, seed):
            return {"input_cost": None, "improvements": [[1, costs[name][task]]] if costs[name][task] else []}
        self.store(result, tasks=len(costs["a"]), names=list(costs), **options)

    def system_report(self, *arguments):
        return subprocess.run([SYSTEM_PYTHON, *BENCH[1:], "report", "out", *arguments], cwd=self.folder,
                              check=True, capture_output=True, text=True).stdout

    def test_wins_and_losses_are_listed_by_task(self):
        self.store_costs(self.COSTS, seeds=[0, 1])
        summary = self.report()
        self.assertEqual(cells("Comparison", summary, "setting", "wins", "ties", "losses", "difference"),
                         [["b -j 1 -t 8", "3", "1", "1", "+0.250"]])
        self.assertEqual(cells("Largest differences", summary, "task", "cost", "baseline cost"),
                         [["t3", "10", "40"], ["t2", "10", "20"], ["t4", "20", "no plan"],
                          ["t0", "20", "10"]])
        with open(self.folder / "out/comparison.csv", newline="") as table:
            self.assertEqual([(row["baseline_cost"], row["outcome"]) for row in csv.DictReader(table)],
                             [("10", "loss"), ("20", "tie"), ("20", "win"), ("40", "win"), ("", "win")])

    def test_the_baseline_is_a_configuration_or_a_setting(self):
        self.store_costs(self.COSTS, threads=[1, 2])
        self.assertEqual(cells("Comparison", self.report("--baseline", "b"), "setting", "baseline", "wins"),
                         [["a -j 1 -t 8", "b -j 1 -t 8", "1"], ["a -j 2 -t 8", "b -j 2 -t 8", "1"]])
        self.assertEqual(cells("Comparison", self.report("--baseline", "a -j 2 -t 8"), "setting", "wins"),
                         [["a -j 1 -t 8", "0"], ["b -j 1 -t 8", "3"], ["b -j 2 -t 8", "3"]])

    @unittest.skipUnless(system_python_has("scipy"), "needs python3-scipy")
    def test_the_interval_tells_a_gain_from_noise(self):
        # The intervals are those of scipy.stats.ttest_rel on five tasks: a second seed adds no sample.
        self.store_costs({**self.COSTS, "c": [8, 10, 10, 20, 20]}, seeds=[0, 1])
        self.assertEqual(cells("Comparison", self.system_report("--no-plots"), "95% interval", "verdict"),
                         [["-0.371 to +0.871", "within noise"], ["+0.230 to +0.570", "better"]])

    def test_scipy_and_matplotlib_are_optional(self):
        self.store_costs(self.COSTS)
        done = subprocess.run([sys.executable, "-S", *BENCH[1:], "report", "out"], cwd=self.folder,
                              check=True, capture_output=True, text=True)
        self.assertEqual(cells("Comparison", done.stdout, "wins"), [["3"]])
        self.assertRegex(done.stderr, "(?s)install SciPy.*install matplotlib")

    @unittest.skipUnless(system_python_has("matplotlib"), "needs python3-matplotlib")
    def test_plots_show_each_setting(self):
        self.store_costs(self.COSTS, threads=[1, 2])
        self.system_report()
        for name, labels in (("quality", ["b -j 2 -t 8"]), ("scaling", ["b -j 2 -t 8", "linear"]),
                             ("comparison", ["quality with b -j 2 -t 8", "win: 3", "loss: 1"])):
            picture = (self.folder / f"out/{name}.svg").read_text()
            self.assertTrue(ElementTree.fromstring(picture).tag.endswith("svg"))
            for label in labels:
                self.assertIn(label, picture)
