"""What a run does with the files that another run has left."""

import signal

from harness import (COURIER, COURIER_COST, WALK, WALK_DOMAIN, WALK_OPTIMUM, WALK_PLAN, WALK_PROBLEM,
                     ProgramTest, stated_cost)

FIGURES = ["--stats", "stats.json", "--report", "run.html"]
DETOUR = "(go a b)\n(go b a)\n" + WALK_PLAN
SEVERAL = f"{DETOUR}; cost = 5 (unit cost)\n{WALK_PLAN}; cost = 3 (unit cost)\n"


class EarlierPlan(ProgramTest):
    def better_plan(self):
        plan = self.run_program(*COURIER, "-j", 1, "--work-limit", 3000).stdout
        self.assertLess(stated_cost(plan), COURIER_COST)
        return plan

    def test_short_rerun_keeps_the_cheaper_plan_and_counts_from_its_input(self):
        better = self.better_plan()
        self.write("best.plan", better)
        cost = stated_cost(better)
        for inputs, first_cost in ((COURIER, COURIER_COST), (COURIER[:2], cost)):
            run = self.run_program(*inputs, "-o", "best.plan", "-j", 1, "--work-limit", 0, *FIGURES)
            self.assertIn(f"best.plan already holds a plan of cost {cost}", run.stderr)
            self.assertRegex(run.stderr, rf" {cost} .* earlier-run\n")
            self.assertEqual(self.read("best.plan"), better)
            self.assertEqual((self.stats()["initial_cost"], self.stats()["final_cost"]), (first_cost, cost))

    def test_it_is_judged_by_the_task_and_not_by_its_last_line(self):
        for text, is_candidate in ((DETOUR, True), ("(go b c)\n", False), ("(fly)\n", False), ("", False)):
            with self.subTest(text):
                self.write("best.plan", text + "; cost = 0 (unit cost)\n")
                run = self.run_program(*WALK, "-o", "best.plan", *FIGURES)
                self.assertEqual("warning" in run.stderr, is_candidate)
                self.assertEqual((self.read("best.plan"), self.stats()["initial_cost"]), (WALK_OPTIMUM, 3))

    def test_shorter_plan_of_equal_cost_is_better(self):
        self.write(WALK[1], WALK_PROBLEM[:-1] + "(:metric minimize (total-cost)))")
        self.write(WALK[0], WALK_DOMAIN.replace("(at ?y)", "(at ?y) (increase (total-cost) 0)"))
        self.write("best.plan", WALK_OPTIMUM)
        self.assertIn("Cost 0, unchanged; steps 3 -> 1", self.run_program(*WALK, "-o", "best.plan").stderr)
        self.assertEqual(self.read("best.plan"), "(go a d)\n; cost = 0 (general cost)\n")

    def test_better_plan_from_a_simultaneous_run_stays(self):
        better = self.better_plan()
        # A* alone never gets to the end of this task.
        process = self.start(*COURIER, "-o", "best.plan", "-j", 1, "-t", "none", "--moves", "astar")
        self.wait_for_plan()
        self.write("best.plan", better)
        process.terminate()
        self.assertIn("best.plan keeps a better plan from another run", self.finish(process).stderr)
        self.assertEqual(self.read("best.plan"), better)

    def test_several_plans_are_not_replaced_by_one(self):
        self.write("plans", SEVERAL)
        for words in ([*WALK[:2], "plans"], [*WALK[:2], "-"], [*WALK, "--also", "plans"], WALK):
            with self.subTest(words), open(self.folder / "plans") as plans:
                run = self.finish(self.start(*words, "-o", "./plans", stdin=plans), code=2)
                self.assertIn("would overwrite 2 plans", run.stderr)
                self.assertEqual(self.read("plans"), SEVERAL)


class EarlierFigures(ProgramTest):
    def check_no_plan(self, ending):
        stats = self.stats()
        self.assertEqual((stats["final_cost"], stats["optimal"], stats["ending"]), (None, False, ending))
        self.assertIn("<h1>No plan</h1>", self.read("run.html"))

    def test_no_failure_leaves_them(self):
        self.write("closed.pddl", WALK_PROBLEM.replace("(at a)", ""))
        closed = [WALK[0], "closed.pddl"]
        for words, code, ending in [(closed, 4, "unsolvable"), ([*COURIER[:2], "-t", 0], 4, "time_limit"),
                                    ([*closed, WALK[2]], 1, "stopped"), (["none", *WALK[1:]], 2, "stopped"),
                                    ([*WALK, "-t", "x"], 2, "stopped"), ([*WALK, "-o", "."], 5, "stopped")]:
            with self.subTest(words):
                self.run_program(*WALK, *FIGURES)
                keys = self.stats().keys()
                self.run_program(*words, *FIGURES, code=code)
                self.check_no_plan(ending)
                self.assertEqual(self.stats().keys(), keys)

    def test_nor_does_a_kill(self):
        self.run_program(*WALK, *FIGURES)
        process = self.start(*COURIER, "-t", "none", "-j", 1, *FIGURES)
        process.stderr.readline()
        process.kill()
        self.finish(process, code=-signal.SIGKILL)
        self.check_no_plan("stopped")

    def test_file_that_is_named_by_mistake_stays(self):
        domain = self.read(WALK[0])
        self.run_program("--stats", *WALK, code=2)
        self.assertEqual(self.read(WALK[0]), domain)
