"""--repair, --closest and --keep, what validate says of a broken plan, and docs/repair.md."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from harness import PATIENCE, PROGRAM, ROOT, WALK, WALK_OPTIMUM, WALK_PLAN, ProgramTest

BROKEN = "(go a b)\n(go b <moon>)\n(go c d)\n"
CLOSEST = WALK_PLAN + "; cost = 3 (unit cost)\n"


class Repair(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("input.plan", BROKEN)

    def test_a_broken_plan_is_refused_unless_it_is_to_be_repaired(self):
        for plan in (BROKEN, "(go c d)\n"):
            self.write("input.plan", plan)
            self.assertIn("--repair", self.run_program(*WALK, "-o", "input.plan", code=1).stderr)
            self.assertEqual(self.read("input.plan"), plan)
            self.run_program(*WALK, "--repair", "-o", "input.plan")
            self.assertEqual(self.read("input.plan"), WALK_OPTIMUM)

    def test_the_closest_plan_is_proved_and_explained(self):
        done = self.run_program(*WALK, "--closest", "--stats", "stats.json", "--report", "page.html")
        self.assertEqual(done.stdout, CLOSEST)
        self.assertIn("2 changes, proved fewest", done.stderr)
        self.assertIn("added as 2 (go b c): old step 3 needs (at c)", done.stderr)
        stats = self.stats()
        self.assertEqual([stats[key] for key in ("changes", "changes_lower_bound", "fewest_changes")],
                         [2, 2, True])
        self.assertEqual((stats["ending"], stats["optimal"]), ("closest", False))
        self.assertIn("old step 3 needs (at c)", self.read("page.html"))
        self.assertNotIn("<moon>", self.read("page.html"))

    def test_a_cheaper_plan_in_the_output_gives_way_to_the_one_asked_for(self):
        for options in (["--closest"], ["--repair", "--keep", 1]):
            self.write("best.plan", WALK_OPTIMUM)
            self.write("input.plan", "(go a b)\n(go b c)\n")
            self.run_program(*WALK, *options, "-o", "best.plan")
            self.assertEqual(self.read("best.plan"), CLOSEST)

    def test_kept_steps_must_apply_and_lead_somewhere(self):
        self.assertIn("step 2 (go b", self.run_program(*WALK, "--repair", "--keep", 2, code=1).stderr)
        self.run_program(*WALK, "--repair", "--keep", 4, code=2)
        self.run_program(*WALK[:2], "--keep", 1, code=2)
        self.write("problem.pddl", self.read("problem.pddl").replace("(road c d)", ""))
        self.write("input.plan", WALK_PLAN)
        done = self.run_program(*WALK, "--repair", "--keep", 2, "-o", "input.plan", code=4)
        self.assertIn("dead end", done.stderr)
        self.assertEqual(self.read("input.plan"), WALK_PLAN)

    def test_a_valid_plan_keeps_its_first_steps_and_has_its_changes_counted(self):
        self.write("input.plan", "(go a b)\n(go b a)\n" + WALK_PLAN)
        done = self.run_program(*WALK, "--keep", 2, "--stats", "stats.json")
        self.assertEqual(done.stdout, "(go a b)\n(go b a)\n(go a d)\n; cost = 3 (unit cost)\n")
        self.assertEqual([self.stats()[key] for key in ("changes", "lower_bound", "optimal")], [4, 3, True])

    def test_a_blank_file_is_the_empty_plan_and_prose_is_none(self):
        for plan in ("\n", "(fly x y)\n(swim y z)\n"):
            self.assertEqual(self.run_program(*WALK[:2], "-", "--closest", stdin=plan).stdout, WALK_OPTIMUM)
        self.run_program(*WALK[:2], "-", "--repair", stdin="I am sorry, but it cannot be done.\n", code=2)

    def test_validate_lists_all_failures_and_gives_a_state(self):
        self.write("input.plan", "(go a b)\n(fly b c)\n(go c a)\n")
        verdict = json.loads(self.run_program("validate", *WALK, "--json", "--state-after", 1, code=1).stdout)
        self.assertEqual([(each["step"], each["action"], each["conditions"]) for each in verdict["failures"]],
                         [(2, "(fly b c)", []), (3, "(go c a)", ["(at c)", "(road c a)"]),
                          (None, None, ["(at d)"])])
        self.assertEqual(verdict["state"]["atoms"][:2], ["(at b)", "(road a b)"])
        self.assertIn("\n(at b)\n", self.run_program("validate", *WALK, "--state-after", 1, code=1).stdout)
        self.assertIn("no state", self.run_program("validate", *WALK, "--state-after", 2, code=1).stderr)
        self.run_program("validate", *WALK, "--state-after", 4, code=2)

    def test_the_manuals_page(self):
        shutil.copytree(ROOT / "examples/courier", self.folder, dirs_exist_ok=True)
        page = (ROOT / "docs/repair.md").read_text()
        examples = re.findall(r"^\$ (.*?)\n(.*?)(?=^```|^\$ )", page, re.MULTILINE | re.DOTALL)
        self.assertGreater(len(examples), 3)
        environment = {**os.environ, "PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}"}
        for command, shown in examples:
            done = subprocess.run(["bash", "-c", command], cwd=self.folder, text=True, stdout=subprocess.PIPE,
                                  stderr=subprocess.STDOUT, timeout=PATIENCE, env=environment)
            for line in re.findall(r"^(?:Cost |Steps: |; cost|  dropped ).*", shown, re.MULTILINE):
                self.assertIn(line, done.stdout, command)
