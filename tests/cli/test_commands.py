"""The three commands, their inputs and their exit codes."""

import json
import re
import shutil
import subprocess
import unittest

from harness import (COURIER, COURIER_COST, PROGRAM, ROOT, WALK, WALK_DOMAIN, WALK_OPTIMUM, WALK_PLAN,
                     WALK_PROBLEM, ProgramTest)

SAS_TASK = "\n".join("""begin_version 3 end_version begin_metric 1 end_metric
    1 begin_variable var0 -1 2 Atom~off() Atom~on() end_variable 0
    begin_state 0 end_state begin_goal 1 0~1 end_goal 2
    begin_operator switch~slowly 0 1 0~0~0~1 7 end_operator
    begin_operator switch~quickly 0 1 0~0~0~1 2 end_operator 0""".split()).replace("~", " ") + "\n"

FAST_DOWNWARD_LOG = """[t=0.01s, 10 KB] Solution found!
[t=0.01s, 10 KB] Actual search time: 0.00s
go a b (1)
go b c (1)
go c d (1)
[t=0.01s, 10 KB] Plan length: 3 step(s).
[t=0.01s, 10 KB] Plan cost: 3
"""

# Two errands that each borrow the one key. Only as blocks can they change places.
ERRANDS = ["errands.pddl", "two.pddl", "errands.plan"]
ERRANDS_TEXTS = [
    """(define (domain errands) (:predicates (key) (open ?x) (done ?x))
      (:action unlock :parameters (?x) :precondition (key) :effect (and (not (key)) (open ?x)))
      (:action lock :parameters (?x) :precondition (open ?x)
        :effect (and (key) (done ?x) (not (open ?x)))))""",
    "(define (problem two) (:domain errands) (:objects a b) (:init (key)) (:goal (and (done a) (done b))))",
    "(unlock a)\n(lock a)\n(unlock b)\n(lock b)\n",
]


class Optimise(ProgramTest):
    def test_stops_at_a_proved_optimum_and_says_so(self):
        run = self.run_program(*WALK, "-t", "none", "--stats", "stats.json")
        self.assertEqual(run.stdout, WALK_OPTIMUM)
        self.assertIn("proved optimal", run.stderr)
        stats = self.stats()
        expected = {"version": 1, "initial_cost": 3, "final_cost": 1, "lower_bound": 1, "optimal": True}
        self.assertEqual({key: stats[key] for key in expected}, expected)
        self.assertEqual(stats["improvements"][-1]["cost"], 1)

    def test_counts_what_became_of_the_savings(self):
        outputs = ["--stats", "stats.json", "--report", "r.html"]
        self.run_program(*COURIER, "-j", "4", "--work-limit", "20000", *outputs)
        edits = self.stats()["edits"]
        self.assertGreater(edits["landed"], 0)
        self.assertLessEqual(edits["rebased"], edits["landed"])
        self.assertEqual(edits["found"], edits["landed"] + edits["overtaken"] + edits["lost"])
        self.assertIn(f"<td>{edits['found']}</td><td>{edits['landed']}</td>", self.read("r.html"))

    def test_warns_of_a_move_that_does_not_apply(self):
        self.write("task", SAS_TASK)
        run = self.run_program("task", "-", "--moves", "routes", stdin="(switch slowly)")
        self.assertIn("the move 'routes' does not apply to this task", run.stderr)
        self.assertNotIn("does not apply", self.run_program("task", "-", stdin="(switch slowly)").stderr)

    def test_json_splits_the_name_of_a_sas_operator(self):
        self.write("task", SAS_TASK)
        text = self.run_program("task", "--plan-format", "json").stdout
        self.assertEqual(json.loads(text)["steps"],
                         [{"action": "switch", "arguments": ["quickly"], "cost": 2}])
        self.assertIn("valid: cost 2,", self.run_program("validate", "task", "-", stdin=text).stdout)

    def test_starts_from_the_cheapest_of_several_plans(self):
        self.write("short.plan", WALK_OPTIMUM)
        also = ["--also", "short.plan"]
        for words in ([*also, *WALK], [*WALK[:2], "--also", WALK[2], *also]):
            self.run_program(*words, "--stats", "stats.json")
            self.assertEqual(self.stats()["initial_cost"], 1)

    def test_further_plan_that_is_invalid_or_would_be_overwritten_is_refused(self):
        self.write("wrong.plan", "(go b c)\n")
        self.assertIn("wrong.plan:1", self.run_program(*WALK, "--also", "wrong.plan", code=1).stderr)
        self.run_program(*WALK[:2], "--also", WALK[2], "--stats", WALK[2], code=2)
        self.assertEqual(self.read(WALK[2]), WALK_PLAN)

    def test_long_plan_loses_its_loops_before_the_task_is_grounded(self):
        self.write("problem.pddl", WALK_PROBLEM.replace("(road a b)", "(road a b) (road b a)"))
        self.write("input.plan", "(go a b)\n(go b a)\n" * 5000 + WALK_PLAN)
        self.run_program(*WALK, "--stats", "stats.json")
        first = self.stats()["improvements"][0]
        self.assertEqual((first["cost"], first["subplanner"]), (3, "elimination"))
        self.assertLess(first["seconds"], self.stats()["setup_seconds"])

    def test_finds_a_first_plan(self):
        self.assertEqual(self.run_program(*WALK[:2]).stdout, WALK_OPTIMUM)

    def test_task_without_a_plan_exits_with_4(self):
        self.write("problem.pddl", WALK_PROBLEM.replace("(:goal (at d))", "(:goal (and (at d) (at b)))"))
        self.assertEqual(self.run_program(*WALK[:2], code=4).stdout, "")

    def test_a_goal_that_cannot_be_reached_is_named(self):
        for goal, culprit in [("(and (at d) (at island) (at c))", "(at island)"),
                              ("(forall (?x) (at ?x))", "(at island)"),
                              ("(and (at b) (road d a))", "(road d a)"),
                              ("(and (at b) (or (at island) (road d a)))", "(or (at island) (road d a))"),
                              ("(exists (?x) (road ?x ?x))", "(exists (?x - object) (road ?x ?x))")]:
            with self.subTest(goal):
                problem = WALK_PROBLEM.replace("a b c d", "a b c d island")
                self.write("problem.pddl", problem.replace("(:goal (at d))", f"(:goal {goal})"))
                self.assertIn(f"the goal {culprit} true", self.run_program(*WALK[:2], code=4).stderr)

    def test_reads_a_planners_log_from_standard_input(self):
        run = self.run_program(*WALK[:2], "-", "--stats", "stats.json", stdin=FAST_DOWNWARD_LOG)
        self.assertEqual((run.stdout, self.stats()["initial_cost"]), (WALK_OPTIMUM, 3))

    def test_sas_file_stands_in_for_domain_and_problem(self):
        self.write("task", SAS_TASK)
        run = self.run_program("task", "-", stdin="(switch slowly)")
        self.assertEqual(run.stdout, "(switch quickly)\n; cost = 2 (general cost)\n")
        self.assertIn("only a PLAN", self.run_program("task", *WALK[1:], code=2).stderr)

    def test_statistics_add_up_and_a_seeded_run_repeats(self):
        words = [*COURIER, "-j", 1, "-t", "none", "--seed", 7, "--work-limit", 3000, "--stats", "stats.json"]
        plan = self.run_program(*words).stdout
        stats = self.stats()
        costs = [COURIER_COST] + [entry["cost"] for entry in stats["improvements"]]
        ranks = [(entry["cost"], entry["steps"]) for entry in stats["improvements"]]
        self.assertEqual(ranks, sorted(set(ranks), reverse=True))
        self.assertEqual((costs[-1], stats["final_cost"]), (self.validated_cost(plan),) * 2)
        self.assertLess(costs[-1], COURIER_COST)
        self.assertEqual((stats["ending"], stats["optimal"]), ("work_limit", False))
        for table in ("subplanners", "strategies"):
            self.assertEqual(sum(row["attempts"] for row in stats[table].values()), stats["attempts"])
        self.assertEqual(self.run_program(*words).stdout, plan)
        self.assertEqual(self.stats()["expansions"], stats["expansions"])

    def test_bad_input_leaves_the_output_alone(self):
        self.write("best.plan", "precious")
        self.write("short.plan", "(go a b)\n(go c d)\n")
        self.write("broken.pddl", WALK_DOMAIN[:-1])
        self.write("process.pddl", WALK_DOMAIN.replace(":action", ":process"))
        for files, code, words in [([*WALK[:2], "short.plan"], 1, r"short\.plan:2: .*\(at c\)"),
                                   (["broken.pddl", *WALK[1:]], 2, r"broken\.pddl:\d+:\d+"),
                                   (["missing.pddl", *WALK[1:]], 2, r"missing\.pddl"),
                                   (["process.pddl", *WALK[1:]], 3, "processes")]:
            with self.subTest(files):
                self.assertRegex(self.run_program(*files, "-o", "best.plan", code=code).stderr, words)
                self.assertEqual(self.read("best.plan"), "precious")


class Usage(ProgramTest):
    def test_bad_values_are_refused_by_name(self):
        for option, value in [("-t", "nan"), ("-t", "-1"), ("-t", "5x"), ("-j", "0"), ("-j", "1025"),
                              ("-m", "512"), ("-m", "1e30G"), ("--seed", "-1"),
                              ("--subplanners", "magic"), ("--windowing", "rule,,")]:
            with self.subTest(option=option, value=value):
                self.assertIn(f"'{value}'", self.run_program(*WALK, option, value, code=2).stderr)
        for value in ("fast", "0"):
            self.assertRegex(self.run_program(*WALK, "--preset", value, code=2).stderr,
                             f"--preset: {value} .*default,paper")

    def test_bad_usage_exits_with_2(self):
        for words in [[], WALK[:1], [*WALK, "more"], [*WALK, "--fast"], [*WALK, "--keep-all"],
                      ["validate", *WALK[:2]], ["deorder", *WALK, "--format", "png"]]:
            with self.subTest(words):
                self.assertIn("error:", self.run_program(*words, code=2).stderr)

    def test_bad_usage_is_explained(self):
        self.assertIn("did you mean 'validate'?", self.run_program("validat", *WALK, code=2).stderr)
        self.assertIn("got 1 file\n", self.run_program("validate", WALK[0], code=2).stderr)

    def test_values_are_read_as_written(self):
        self.run_program(*WALK, "-m", "1.5G", "-j", "010", "-t", "0.5h", "--stats", "stats.json")
        self.assertEqual((self.stats()["memory_limit_bytes"], self.stats()["threads"]), (3 << 29, 10))

    def test_every_option_is_documented_and_completed(self):
        commands = [], ["validate"], ["deorder"]
        helps = "".join(self.run_program(*command, "--help").stdout for command in commands)
        options = set(re.findall(r"--[a-z-]+", helps))
        self.assertIn("--time-limit", options)
        for page in ("docs/command-line.md", "packaging/bdpo2-par.1.in", "packaging/completion.bash"):
            named = set(re.findall(r"--[a-z-]+", (ROOT / page).read_text().replace("\\-", "-")))
            self.assertEqual(options - named, set(), page)

    def test_help_keeps_its_layout(self):
        text = self.run_program("--help").stdout
        self.assertIn("\n  -j,--threads N            Worker threads", text)
        self.assertIn("\n  bdpo2-par domain.pddl problem.pddl sas_plan -t 30 -o best.plan\n", text)

    def completions(self, *words):
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
            _bdpo2_par "$1"; echo "${COMPREPLY[@]}" """
        command = ["bash", "-c", script, ROOT / "packaging/completion.bash", PROGRAM, *words]
        return subprocess.check_output(command, text=True).split()

    def test_completion_takes_names_from_the_program(self):
        self.assertEqual(self.completions("--subplanners", "ibcs,pn"), ["ibcs,pngs"])

    def test_a_value_is_completed_after_an_equals_sign(self):
        self.assertEqual(self.completions("--preset", "="), ["default", "paper"])
        self.assertEqual(self.completions("--preset", "=", "p"), ["paper"])


class Validate(ProgramTest):
    def test_valid_plan(self):
        self.assertEqual(self.run_program("validate", *WALK).stdout, "valid: cost 3, 3 steps\n")
        verdict = json.loads(self.run_program("validate", *WALK, "--json").stdout)
        self.assertEqual(verdict, {"valid": True, "cost": 3, "steps": 3, "metric": None, "failures": []})

    def test_json_keeps_every_digit_of_a_cost(self):
        cost = "(increase (total-cost) 123456789.123456789)"
        self.write(WALK[0], WALK_DOMAIN.replace("(at ?y)", "(at ?y)" + cost))
        self.write(WALK[1], WALK_PROBLEM[:-1] + "(:metric minimize (total-cost)))")
        verdict = self.run_program("validate", *WALK, "--json").stdout
        self.assertEqual(verdict, '{"valid":true,"cost":370370367.370370367,"steps":3,'
                                  '"metric":370370367.370370367,"failures":[]}\n')
        self.run_program(*WALK, "--stats", "stats.json")
        stats = json.loads(self.read("stats.json"), parse_float=str)
        self.assertEqual(stats["improvements"][-1]["cost"], "123456789.123456789")

    def test_invalid_plan_gets_a_reason(self):
        for plan, word in [("(go a b)", "(at d)"), (WALK_PLAN + "(fly d a)", "fly")]:
            run = self.run_program("validate", *WALK[:2], "-", "--json", stdin=plan, code=1)
            verdict = json.loads(run.stdout)
            self.assertFalse(verdict["valid"])
            self.assertIn(word, verdict["reason"])

    def test_json_is_one_object_whatever_is_wrong(self):
        self.write("cut.plan", "(go a b)\n(go b")
        self.write("process.pddl", WALK_DOMAIN.replace(":action", ":process"))
        for words, code, word in [([*WALK[:2], "cut.plan"], 2, "cut.plan:2"), (WALK[:1], 2, "1 file"),
                                  ([*WALK[:2], "none"], 2, "none"), ([*WALK, "--fast"], 2, "--fast"),
                                  (["process.pddl", *WALK[1:]], 3, "processes")]:
            with self.subTest(words):
                verdict = json.loads(self.run_program("validate", *words, "--json", code=code).stdout)
                self.assertIs(verdict["valid"], False)
                self.assertIn(word, verdict["reason"])


class Deorder(ProgramTest):
    def setUp(self):
        super().setUp()
        for name, text in zip(ERRANDS, ERRANDS_TEXTS):
            self.write(name, text)

    def test_blocks_free_what_steps_cannot(self):
        steps = json.loads(self.run_program("deorder", *ERRANDS, "--deorder", "step").stdout)
        self.assertEqual((steps["blocks"], steps["flex"]), ([], 0))
        self.assertEqual(sorted(steps["orderings"]), [[0, 1], [1, 2], [2, 3]])
        blocks = json.loads(self.run_program("deorder", *ERRANDS).stdout)
        self.assertEqual(blocks["steps"], ERRANDS_TEXTS[2].splitlines())
        self.assertEqual(sorted(blocks["blocks"]), [[0, 1], [2, 3]])
        self.assertEqual(sorted(blocks["orderings"]), [[0, 1], [2, 3]])
        self.assertAlmostEqual(blocks["flex"], 4 / 6)

    @unittest.skipUnless(shutil.which("dot"), "needs Graphviz")
    def test_graphviz_draws_boxes_reasons_and_names_as_they_are(self):
        self.write("task.sas", SAS_TASK.replace("slowly", 'a"\\n&lt'))
        for words, plan, wanted in [(ERRANDS[:2], ERRANDS_TEXTS[2], ['class="cluster"', "PC (open a)"]),
                                    (["task.sas"], '(switch a"\\n&lt)', ["a&quot;\\n&amp;lt"])]:
            dot = self.run_program("deorder", *words, "-", "--format", "dot", stdin=plan).stdout
            picture = subprocess.check_output(["dot", "-Tsvg"], input=dot, text=True)
            for text in wanted:
                self.assertIn(text, picture)
