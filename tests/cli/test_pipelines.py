"""What a script behind a planner needs: plans as JSON, rules for ending, and a record of what was run."""

import json

from harness import (COURIER, COURIER_COST, WALK, WALK_DOMAIN, WALK_OPTIMUM, WALK_PLAN, WALK_PROBLEM,
                     ProgramTest)

AS_JSON = ["--plan-format", "json"]
STATS = ["--stats", "stats.json"]
ENDLESS = ["-t", "none", "-j", 1]


class JsonPlans(ProgramTest):
    def verdict(self, plan, task=WALK[:2], code=0):
        return json.loads(self.run_program("validate", *task, "-", "--json", stdin=plan, code=code).stdout)

    def test_names_have_the_tasks_case_and_read_back_in_any_layout(self):
        action, end = 'Go"\\x', "Éze"
        self.write(WALK[0], WALK_DOMAIN.replace("go", action))
        self.write(WALK[1], WALK_PROBLEM.replace(" d)", f" {end})"))
        self.write(WALK[2], WALK_PLAN.replace("go", action).replace(" d)", f" {end})").lower())
        text = self.run_program(*WALK, *AS_JSON).stdout
        plan = json.loads(text)
        self.assertEqual(plan, {"cost": 1, "steps": [{"action": action, "arguments": ["a", end], "cost": 1}]})
        for layout in (text, json.dumps(plan), json.dumps(plan, indent=1, sort_keys=True)):
            self.assertEqual(self.verdict(layout),
                             {"valid": True, "cost": 1, "steps": 1, "metric": None, "failures": []})

    def test_every_kept_plan_is_json_whose_steps_add_up(self):
        self.run_program(*COURIER, *ENDLESS, "--work-limit", 500, "-o", "best", "--keep-all", *AS_JSON,
                         *STATS)
        for name, cost in (("best.1", COURIER_COST), ("best", self.stats()["final_cost"])):
            plan = json.loads(self.read(name))
            self.assertEqual((plan["cost"], sum(step["cost"] for step in plan["steps"])), (cost, cost))
            self.assertEqual(self.verdict(self.read(name), COURIER[:2])["cost"], cost)

    def test_plan_in_the_output_is_a_candidate_in_either_format(self):
        self.write("best", WALK_OPTIMUM)
        self.run_program(*WALK, "-o", "best", "--target-cost", 3, *AS_JSON)
        self.assertEqual(json.loads(self.read("best"))["cost"], 1)
        self.run_program(*WALK, "-o", "best", "--target-cost", 3)
        self.assertEqual(self.read("best"), WALK_OPTIMUM)

    def test_empty_plan_reads_back(self):
        self.write(WALK[1], WALK_PROBLEM.replace("(:goal (at d))", "(:goal (at a))"))
        text = self.run_program(*WALK[:2], *AS_JSON).stdout
        self.assertEqual((json.loads(text), self.verdict(text)["steps"]), ({"cost": 0, "steps": []}, 0))

    def test_fault_is_shown_at_its_line(self):
        text = self.run_program(*WALK, *AS_JSON, "--target-cost", 3).stdout
        self.assertIn(":6: step 3 (go c a)", self.verdict(text.replace('"d"', '"a"'), code=1)["reason"])
        misspelt = self.verdict(text.replace('"d"', '"elm"'), code=1)
        self.assertRegex(misspelt["reason"], ":6:.*unknown object 'elm'")


class Endings(ProgramTest):
    def test_target_ends_an_endless_run(self):
        run = self.run_program(*COURIER, *ENDLESS, "--target-cost", COURIER_COST - 1, *STATS)
        self.assertLess(self.validated_cost(run.stdout), COURIER_COST)
        self.assertEqual(self.stats()["ending"], "target_cost")
        self.assertIn("the target cost was reached", run.stderr)

    def test_input_that_meets_the_target_is_the_result(self):
        self.run_program(*COURIER, *ENDLESS, "--target-cost", COURIER_COST, *STATS)
        stats = self.stats()
        self.assertEqual((stats["ending"], stats["final_cost"], stats["attempts"]),
                         ("target_cost", COURIER_COST, 0))

    def test_stall_ends_an_endless_run(self):
        self.run_program(*COURIER, *ENDLESS, "--stall-limit", 0.05, *STATS)
        stats = self.stats()
        self.assertEqual(stats["ending"], "stall_limit")
        times = [0, *(each["seconds"] for each in stats["improvements"]), stats["wall_seconds"]]
        self.assertGreaterEqual(max(after - before for before, after in zip(times, times[1:])), 0.049)

    def test_other_limits_hold_beside_them(self):
        self.run_program(*COURIER, "-t", 0.1, "-j", 1, "--stall-limit", "1h", "--target-cost", 1, *STATS)
        self.assertEqual(self.stats()["ending"], "time_limit")

    def test_bad_values_are_named(self):
        for option, value, cause in (("--target-cost", "cheap", "--target-cost takes a cost"),
                                     ("--stall-limit", "-1", "--stall-limit takes a time"),
                                     ("--plan-format", "xml", "--plan-format: xml not in")):
            self.assertIn(cause, self.run_program(*WALK, f"{option}={value}", code=2).stderr)


class Record(ProgramTest):
    def test_statistics_say_what_was_run(self):
        self.run_program(*WALK, "--also", WALK[2], "--seed", 2**64 - 1, "-t", "none", "-j", 2, "-m", "1G",
                         "--target-cost", "1/3", "--deorder", "step", *STATS)
        stats = self.stats()
        self.assertIn(f" {stats['program_version']} ", self.run_program("--version").stdout)
        self.assertEqual([stats[key] for key in ("version", "domain", "problem", "inputs", "seed")],
                         [1, "walk", "shortcut", WALK, 2**64 - 1])
        expected = {"time_limit": None, "threads": 2, "memory_limit": 2**30, "target_cost": "1/3",
                    "also": [WALK[2]], "deordering": "step", "restart": None, "preset": "default"}
        self.assertEqual({key: stats["options"][key] for key in expected}, expected)

    def test_task_is_named_without_a_plan_too(self):
        self.write(WALK[1], WALK_PROBLEM.replace("(at a)", ""))
        self.run_program(*WALK[:2], *STATS, code=4)
        self.assertEqual((self.stats()["problem"], self.stats()["seed"]), ("shortcut", 0))
