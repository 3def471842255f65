"""What people see: the terminal, plain lines and the HTML report."""

import os
import pty
import re
from contextlib import suppress
from html.parser import HTMLParser

from harness import COURIER, COURIER_COST, WALK, WALK_DOMAIN, WALK_PLAN, WALK_PROBLEM, ProgramTest

ROW = re.compile(r"^ +[\d.]+s +(\d+) +[\d.]+% +\d+  ", re.MULTILINE)
SHORT_RUN = [*COURIER, "--work-limit", 2000, "-o", "best.plan", "--stats", "stats.json"]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.texts, self.attributes, self.tag = {}, set(), None
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tag = tag
        self.texts.setdefault(tag, [])
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        if data.strip():
            self.texts[self.tag].append(data)


class Lines(ProgramTest):
    def on_terminal(self, **environment):
        master, slave = pty.openpty()
        self.addCleanup(os.close, master)
        process = self.start(*COURIER, "-t", "none", "-j", 1, "-o", "best.plan", stderr=slave,
                             env={**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment})
        os.close(slave)
        shown = b""
        while b"attempts/s" not in shown:
            shown += os.read(master, 4096)
        process.terminate()
        with suppress(OSError):
            while chunk := os.read(master, 4096):
                shown += chunk
        self.finish(process)
        return shown.decode()

    def test_terminal_has_a_live_line_that_is_erased_at_the_end(self):
        shown = self.on_terminal()
        self.assertRegex(shown, r"\x1b\[36m.*cost \d+ \(-[\d.]+%\)  bound \d+  \d+ attempts/s")
        self.assertNotIn("attempts/s", shown.rpartition("\r\x1b[K")[2])

    def test_no_color_leaves_only_the_erasing(self):
        self.assertNotIn("\x1b", self.on_terminal(NO_COLOR="1").replace("\x1b[K", ""))

    def test_piped_rows_are_plain_and_run_from_the_first_cost_to_the_last(self):
        shown = self.run_program(*SHORT_RUN).stderr
        self.assertNotRegex(shown, "[\x1b\r]")
        costs = [int(cost) for cost in ROW.findall(shown)]
        skipped = sum(int(count) for count in re.findall(r"\(\+(\d+) more\)", shown))
        self.assertEqual((costs[0], costs[-1]), (COURIER_COST, self.stats()["final_cost"]))
        self.assertEqual(len(costs) - 1 + skipped, len(self.stats()["improvements"]))
        self.assertIn("the work limit was reached", shown)

    def test_verbose_shows_every_improvement_and_quiet_none(self):
        shown = self.run_program(*SHORT_RUN, "--verbose").stderr
        self.assertEqual(len(ROW.findall(shown)) - 1, len(self.stats()["improvements"]))
        self.assertEqual(self.run_program(*SHORT_RUN, "--quiet").stderr, "")

    def test_lab_gets_every_plan_an_exit_code_and_no_errors(self):
        run = self.run_program(*WALK, "--lab", "-o", "best.plan")
        self.assertTrue(run.stdout.startswith("Plan length: 3 step(s).\nPlan cost: 3\n"), run.stdout)
        self.assertRegex(run.stdout, r"\nPlan cost: 1\nExpanded \d+ state\(s\).\nSearch time: .*s\n"
                                     r"Total time: .*s\nPeak memory: \d+ KB\nsearch exit code: 0\n$")
        self.assertEqual(run.stderr, "")

    def test_lab_single_gets_one_plan_and_warnings_as_comments(self):
        self.write("problem.pddl", WALK_PROBLEM.replace("(:domain walk)", "(:domain other)"))
        run = self.run_program(*WALK, "--lab-single", "-v")
        self.assertEqual((re.findall("Plan cost: (.+)", run.stdout), run.stderr), (["1"], ""))
        self.assertIn("\n; warning: problem.pddl", run.stdout)
        self.assertEqual(self.validated_cost(run.stdout, WALK[:2]), 1)

    def test_lab_is_told_an_exit_code_only_where_it_would_not_misread_ours(self):
        self.assertEqual(self.run_program(*WALK, "--lab", "-o", ".", code=5).stdout, "search exit code: 5\n")
        self.write("problem.pddl", WALK_PROBLEM.replace("(at a)", ""))
        self.assertEqual(self.run_program(*WALK, "--lab", code=1).stdout, "")

    def test_lab_gets_fast_downwards_code_for_a_run_without_a_plan(self):
        self.write("problem.pddl", WALK_PROBLEM.replace("(at a)", ""))
        for words, code in [(WALK[:2], 11), ([*COURIER[:2], "--work-limit", 1], 12),
                            ([*COURIER[:2], "-t", 0], 23)]:
            run = self.run_program(*words, "--lab", code=code)
            self.assertRegex(run.stdout, rf"^; error: .*\nsearch exit code: {code}\n$")
            self.assertEqual(run.stderr, "")


class Report(ProgramTest):
    def test_page_marks_the_changes_and_fetches_nothing(self):
        self.run_program(*WALK, "--report", "run.html")
        page = Page(self.read("run.html"))
        self.assertEqual((page.texts["del"], page.texts["ins"]), (WALK_PLAN.splitlines(), ["(go a d)"]))
        self.assertIn("3 → 1", page.texts["dd"])
        self.assertIn("1 (go a d)", page.texts["text"])
        self.assertEqual(page.attributes & {"src", "href"}, set())

    def test_changes_come_by_action_and_object_and_the_workers_last(self):
        self.run_program(*WALK, "--report", "run.html")
        page = Page(self.read("run.html"))
        self.assertEqual(page.texts["strong"][0], "The plan is proved optimal.")
        self.assertEqual(page.texts["td"][:10], ["go", "3 → 1", "−3 +1", "3 → 1", "2",
                                                 "b", "2 → 0", "−2 +0", "2 → 0", "2"])
        self.assertEqual((page.texts["h3"][0], page.texts["h3"][-1]), ("By action", "Workers"))

    def test_quiet_run_is_not_shown_as_a_good_plan(self):
        self.run_program(*COURIER, "-j", 1, "--moves", "astar", "--work-limit", 20, "--report", "run.html")
        self.assertIn("found no cheaper plan.</strong> That is no sign of a good plan", self.read("run.html"))

    def test_long_plan_lists_only_the_steps_near_a_change(self):
        towns = [f"a-town-with-a-rather-long-name-{number}" for number in range(400)]
        roads = list(zip(towns, towns[1:]))
        self.write(WALK[1], f"""(define (problem line) (:domain walk) (:objects {' '.join(towns)})
            (:init (at {towns[0]}) {' '.join(f'(road {a} {b})' for a, b in [*roads, towns[200:203:2]])})
            (:goal (at {towns[-1]})))""")
        steps = [f"(go {a} {b})" for a, b in roads]
        self.write(WALK[2], "\n".join(steps))
        self.run_program(*WALK, "--target-cost", 398, "--report", "run.html")
        page = Page(self.read("run.html"))
        self.assertEqual(page.texts["del"], steps[200:202])
        self.assertEqual(page.texts["li"][:3], ["198 steps in both plans", *steps[198:200]])
        self.assertIn("1 " + steps[0], page.texts["text"])

    def test_names_stay_text(self):
        name = "x<script>&amp"
        self.write("domain.pddl", WALK_DOMAIN.replace("go", name))
        self.write("problem.pddl", WALK_PROBLEM.replace("shortcut", name))
        self.write("input.plan", WALK_PLAN.replace("go", name))
        self.run_program(*WALK, "--report", "run.html")
        page = Page(self.read("run.html"))
        self.assertNotIn("script", page.texts)
        self.assertEqual((page.texts["h1"], page.texts["ins"]), ([name], [f"({name} a d)"]))
        self.assertEqual(page.texts["td"][0], name)
