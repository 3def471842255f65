import json
import subprocess
import unittest
from xml.etree import ElementTree

from bench_case import BENCH, PROGRAM, SYSTEM_PYTHON, BenchCase, system_python_has


def rows_under(heading, summary):
    lines = summary.split(f"## {heading}\n\n")[1].split("\n\n")[0].splitlines()
    columns, _, *rows = ([cell.strip() for cell in line[2:-2].split(" | ")] for line in lines)
    return [dict(zip(columns, row)) for row in rows]


class Reports(BenchCase):
    def test_figures_follow_from_the_results(self):
        self.write("tasks/tasks.csv", "suites,domain,problem,plan,best_known,pngs_60s\n"
                                      "a b,hop/domain.pddl,hop/p1.pddl,hop/p1.plan,20,32\n"
                                      "c,not,in,suite,,\n")
        self.sweep("--suite", "b", "-j", "1,2")
        one, two = sorted(self.folder.glob("out/runs/*/result.json"))
        for path, improvements, expansions in ((one, [[5, 40]], 1000), (two, [[2, 40], [8, 25]], 1800)):
            made_up = {"input_cost": 80, "improvements": improvements, "expansions": expansions,
                       "wall_seconds": 10, "cpu_seconds": 9}
            path.write_text(json.dumps({**json.loads(path.read_text()), **made_up}))
        summary = self.bench("report", "out", "--at", "3", "--no-plots").stdout

        def figures(heading, *columns):
            return [[row[column] for column in columns] for row in rows_under(heading, summary)]

        self.assertEqual(figures("Quality", "input", "pngs_60s", "at 3 s", "final", "behind pngs_60s"),
                         [["0.250", "0.625", "0.250", "0.500", "1"],
                          ["0.250", "0.625", "0.500", "0.800", "0"]])
        self.assertEqual(figures("Throughput", "cores busy", "expansions/s", "speed-up"),
                         [["0.90", "100", "1.00"], ["0.90", "180", "1.80"]])
        self.assertEqual(figures("Quality by domain", "domain", "default -j 2 -t 60"),
                         [["hop", "0.800"], ["all", "0.800"]])
        self.assertEqual(self.results("format_version", "cost_at_3s"), [("1", "80"), ("1", "40")])

    def test_names_stay_text(self):
        self.add_task('=A1,"$b" | <c>', "p1")
        summary = self.sweep("--only", "A1").stdout
        self.assertEqual(self.results("domain"), [('\'=A1,"$b" | <c>',)])
        self.assertEqual(rows_under("Quality by domain", summary)[0]["domain"], r'=A1,"\$b" \| \<c\>')

    @unittest.skipUnless(system_python_has("matplotlib"), "needs python3-matplotlib")
    def test_plots_show_each_setting(self):
        self.bench("generate", "tasks", "--sizes", "4")
        self.sweep("--only", "survey", "-j", "1,2", "--config", "short=--work-limit 100")
        subprocess.run([SYSTEM_PYTHON, *BENCH[1:], "report", "out"], cwd=self.folder, check=True,
                       capture_output=True)
        for name, label in (("quality.svg", "short -j 2 -t 60"), ("scaling.svg", "short -t 60")):
            picture = (self.folder / "out" / name).read_text()
            self.assertTrue(ElementTree.fromstring(picture).tag.endswith("svg"))
            self.assertIn(label, picture)

    def test_the_signature_repeats_and_follows_behaviour(self):
        first, again, other = (self.bench("signature", "--binary", PROGRAM, "--expansions", count).stdout
                               for count in ("200", "200", "400"))
        self.assertEqual(first, again)
        self.assertNotEqual(first.splitlines()[-1], other.splitlines()[-1])
