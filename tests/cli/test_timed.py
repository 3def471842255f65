"""Tasks with durative actions."""

import json
import re

from harness import ROOT, ProgramTest

ROBOTS = [ROOT / "examples/robots" / name for name in ("domain.pddl", "problem.pddl", "first.plan")]
TO_THE_BEST = ["-j", "1", "--target-cost", "14"]


class Timed(ProgramTest):
    def test_the_manual_shows_the_best_schedule(self):
        manual = (ROOT / "docs/temporal.md").read_text()
        self.assertIn(self.run_program("validate", *ROBOTS).stdout, manual)
        done = self.run_program(*ROBOTS, *TO_THE_BEST, "--stats", "stats.json", "--report", "report.html")
        for line in done.stdout.splitlines():
            self.assertIn(f"    {line}\n", manual)
        stats = self.stats()
        self.assertEqual((stats["initial_cost"], stats["final_cost"], stats["optimal"]), (34.673, 14, False))
        self.assertEqual(stats["improvements"][0]["subplanner"], "schedule")
        before, after = self.read("report.html").split('<div class="gantt">')[1:]
        self.assertEqual(re.findall(r"<span>(\w+)</span><svg", before), ["hare"])
        self.assertEqual(re.findall(r"<span>(\w+)</span><svg", after), ["hare", "tortoise"])
        self.assertEqual(after.count('<rect class="critical"'), 6)

    def test_names_stay_text_in_the_chart(self):
        for path in ROBOTS:
            self.write(path.name, path.read_text().replace("hare", "<i>&"))
        self.run_program(*(path.name for path in ROBOTS), *TO_THE_BEST, "--report", "report.html")
        self.assertNotIn("<i>", self.read("report.html"))
        self.assertIn("<span>&#60;i&#62;&#38;</span>", self.read("report.html"))

    def test_json_has_times_and_reads_back(self):
        self.run_program(*ROBOTS, *TO_THE_BEST, "--plan-format", "json", "-o", "best.json")
        last = json.loads(self.read("best.json"))["steps"][-1]
        self.assertEqual((last["action"], last["start"], last["duration"]), ("place", 12, 2))
        self.assertEqual(self.run_program("validate", *ROBOTS[:2], "best.json").stdout,
                         "valid: cost 14, 6 steps\n")

    def test_a_plan_without_gaps_is_invalid_but_is_spaced_out_for_use(self):
        self.write("tight.plan", ROBOTS[2].read_text().replace("[10.000]", "[10.0005]", 1) +
                   "0: (drive tortoise dock store) [10]\n10: (drive tortoise store dock) [10]\n")
        files = [*ROBOTS[:2], "tight.plan"]
        verdict = json.loads(self.run_program("validate", *files, "--json", code=1).stdout)
        self.assertEqual((verdict["spaced_cost"], verdict["failures"][0]["time"]), (34.673, 10))
        self.assertIn("spaced out", self.run_program(*files, *TO_THE_BEST).stderr)
        self.assertIn("spaced out", self.run_program("deorder", *files).stderr)

    def test_a_better_schedule_in_the_output_is_kept(self):
        self.run_program(*ROBOTS, "--target-cost", "34.667", "-o", "best.plan")
        self.run_program(*ROBOTS, "--target-cost", "40", "-o", "best.plan")
        self.assertIn("; cost = 34.667 (makespan)", self.read("best.plan"))

    def test_deorder_gives_earliest_starts(self):
        order = json.loads(self.run_program("deorder", *ROBOTS).stdout)
        self.assertEqual(order["earliest_start"], [0, 2, 12, 14, 24, 26, 32.667])
        self.assertEqual((order["slack"], order["makespan"], order["flex"]), ([0] * 7, 34.667, 0))
        self.assertIn(([0, 1], ["end", "start", 0]), [*zip(order["orderings"], order["points"])])
        self.assertIn("end to start", self.run_program("deorder", *ROBOTS, "--format", "dot").stdout)
