"""Seeded runs with a limit on work give the same plan on any machine, so their costs can be held to a bar."""

import json
import subprocess

from bench_case import PATIENCE, PROGRAM, BenchCase

# The input plans cost 1147, 150 and 144. Each bar is a little above the worst of several seeds.
DEFAULT_BARS = {"haulage": 260, "survey": 80, "towers": 102}
# Routes settle two of the three at once, which would hide a fault in the general searches.
WINDOW_BARS = {"haulage": 780, "survey": 97, "towers": 102}


class Quality(BenchCase):
    def check(self, bars, work, *options):
        self.bench("generate", "tasks", "--sizes", "9")
        stats = self.folder / "stats.json"
        for family, bar in bars.items():
            files = [self.folder / "tasks" / family / name
                     for name in ("domain.pddl", "size09-seed0.pddl", "size09-seed0.plan")]
            for threads in ("1", "4"):
                with self.subTest(family=family, threads=threads):
                    subprocess.run([PROGRAM, *files, "-q", "-j", threads, "-t", "none", "-m", "1G",
                                    "--work-limit", work, "--stats", stats, *options],
                                   check=True, stdout=subprocess.DEVNULL, timeout=PATIENCE)
                    result = json.loads(stats.read_text())
                    self.assertEqual(result["faults"], [])
                    self.assertLessEqual(result["final_cost"], bar)

    def test_the_default_reaches_its_costs(self):
        self.check(DEFAULT_BARS, "10000")

    def test_windows_alone_reach_theirs(self):
        self.check(WINDOW_BARS, "100000", "--moves", "windows")
