"""Follows docs/tutorial.md. Times and the rows between the first plan and the last may differ."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

from harness import PATIENCE, PROGRAM, ROOT, ProgramTest

PAGE = (ROOT / "docs/tutorial.md").read_text()
TASK = ["domain.pddl", "small.pddl"]


def verdicts(text):
    return re.findall(r"^(?:valid:|Cost |; cost).*|the plan is proved optimal", text, re.MULTILINE)


class Tutorial(ProgramTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "examples/courier", self.folder, dirs_exist_ok=True)

    def partial_order(self):
        return json.loads(self.run_program("deorder", *TASK, "small-ff.log").stdout)

    def test_the_commands_give_the_costs_shown(self):
        examples = re.findall(r"^```console\n\$ (.*?)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)
        self.assertEqual(len(examples), PAGE.count("\n$ "))
        self.assertIn("the plan is proved optimal", verdicts(PAGE))
        path = f"{Path(PROGRAM).parent}:{os.environ['PATH']}"
        for command, shown in examples:
            if "| dot " in command and not shutil.which("dot"):
                continue
            with self.subTest(command):
                done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=self.folder, text=True,
                                      stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=PATIENCE,
                                      env={**os.environ, "PATH": path})
                self.assertEqual(done.returncode, 0, done.stdout)
                self.assertLessEqual(set(verdicts(shown)), set(verdicts(done.stdout)))

    def test_the_picture_has_the_plans_steps_and_blocks(self):
        order = self.partial_order()
        picture = html.unescape((ROOT / "docs/tutorial-blocks.svg").read_text())
        self.assertEqual(sorted(order["blocks"]), [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11]])
        self.assertEqual(picture.count('class="cluster"'), len(order["blocks"]))
        self.assertEqual({int(number): step for number, step in re.findall(r">(\d+): (.*?)<", picture)},
                         dict(enumerate(order["steps"])))
        self.assertCountEqual(re.findall(r"s(\d+)->s(\d+)<", picture),
                              [(str(before), str(after)) for before, after in order["orderings"]])

    def test_the_window_saves_what_is_said(self):
        rows = re.findall(r"^\|(?: `(\(.*?\))`)? \| `(\(.*?\))` \|$", PAGE, re.MULTILINE)
        steps = self.partial_order()["steps"]
        self.assertEqual([before for before, _ in rows if before], steps[8:])
        plan = "\n".join([*steps[:8], *(after for _, after in rows)])
        verdict = json.loads(self.run_program("validate", *TASK, "-", "--json", stdin=plan).stdout)
        self.assertIn(f"the plan costs {verdict['cost']};", PAGE)
