import json
import os
import re
import subprocess

from bench_case import PATIENCE, BenchCase

MICRO = os.environ["BDPO2_PERF"]


class Microbenchmarks(BenchCase):
    def measure(self, size, pattern):
        self.bench("generate", "tasks", "--sizes", str(size))
        files = [self.folder / "tasks/haulage" / name
                 for name in ("domain.pddl", f"size0{size}-seed0.pddl", f"size0{size}-seed0.plan")]
        options = [f"--benchmark_filter={pattern}", "--benchmark_min_time=0.001", "--benchmark_format=json"]
        output = subprocess.check_output([MICRO, *files, *options], timeout=PATIENCE)
        return {result["name"]: result for result in json.loads(output)["benchmarks"]}

    def test_each_component_is_measured(self):
        results = self.measure(2, "-whole_run|attempts")
        self.assertEqual({name.split("/")[0] for name in results},
                         {"set_up", "successors", "ff", "batch_ff", "lm_cut", "pngs", "compile_window",
                          "deorder"})
        for name, result in results.items():
            self.assertGreater(result["items_per_second"], 0, name)
        # Two trucks, each with 8 roads, and with 4 crates to load and unload at 4 places.
        self.assertEqual(results["set_up"]["actions"], 2 * (8 + 2 * 4 * 4))

    def test_whole_run_sees_the_serial_nodes(self):
        # The run ends early with a proof, so the clock decides nothing.
        (result,) = self.measure(2, "whole_run/workers:1/ms:30000/").values()
        self.assertGreater(result["busy_seconds"], 0)
        self.assertGreater(result["serial_share"], 0)

    def test_growth_changes_one_size_at_a_time(self):
        briefly = {**os.environ, "BENCHMARK_MIN_TIME": "0.001"}
        done = self.bench("growth", "--binary", MICRO, "--size", "4", "--brief", env=briefly)
        rows = done.stdout.splitlines()
        self.assertIn("attempts a second", rows[0])
        longer, longest, larger = ([float(factor) for factor in re.findall(r"\((\S+)x\)", row)]
                                   for row in rows[3:])
        self.assertAlmostEqual(longer[0], 10, delta=3)
        self.assertAlmostEqual(longest[0], 100, delta=30)
        self.assertEqual(longer[1:3] + longest[1:3], [1, 1, 1, 1])
        self.assertAlmostEqual(larger[0], 1, delta=0.3)
        self.assertAlmostEqual(larger[1], 10, delta=1)
        self.assertGreater(larger[-1], 0)
