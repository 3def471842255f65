"""Optimising, and every way for a run to end. A run without a time limit hangs if it cannot be stopped."""

import inspect
import json
import os
import signal
import subprocess
import sys
import tempfile
import textwrap
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import bdpo2
from bdpo2 import Plan, Task
from samples import COURIER, COURIER_COST, DETOUR, DOMAIN, PROBLEM, ROOT
from watching import PATIENCE, is_at_rest, others_sleep, soon

PLAN = Plan.from_file(Task.from_files(*COURIER[:2]), COURIER[2])
REPEATABLE = {"threads": 1, "time_limit": None, "memory_limit": 2**30, "seed": 3, "work_limit": 20_000}
ENDLESS = {"threads": 2, "time_limit": None}


def run_script(script):
    prelude = f"import bdpo2\ncourier = {list(map(str, COURIER))}\n"
    return subprocess.run([sys.executable, "-B", "-c", prelude + textwrap.dedent(script)],
                          capture_output=True, text=True, timeout=PATIENCE)


class Results(unittest.TestCase):
    def test_a_small_task_is_solved_optimally(self):
        result = bdpo2.optimise(Task.from_text(DOMAIN, PROBLEM), DETOUR)
        self.assertEqual((list(result.plan), result.cost, result.lower_bound, result.optimal),
                         (["(hop a d)"], Decimal("0.1"), Decimal("0.1"), True))
        self.assertEqual([cost for _, cost in result.history], [Decimal("0.3"), Decimal("0.1")])
        self.assertRegex(repr(result), r"<Result: cost 0.3 -> 0.1, 1 step, optimal after \d+.\d\d s>")

    def test_each_option_does_what_its_flag_does(self):
        for options in ({"work_limit": 20_000}, {"work_limit": 20_000, "moves": "pngs,astar"},
                        {"work_limit": 50, "preset": "paper", "deordering": "none"},
                        {"work_limit": 500, "deordering": "step", "restart": "immediate",
                         "subplanners": "pngs"}):
            with self.subTest(options), tempfile.NamedTemporaryFile() as stats:
                flags = [f"--{name.replace('_', '-').replace('deordering', 'deorder')}={value}"
                         for name, value in options.items()]
                printed = subprocess.check_output([os.environ["BDPO2_PAR"], *COURIER, "-q", "-j1", "-tnone",
                                                   "-m1G", "--seed=3", "--stats", stats.name, *flags])
                with open(stats.name) as file:
                    expected = json.load(file)
                result = bdpo2.optimise(*COURIER, **{**REPEATABLE, **options})
                self.assertEqual(result.text, printed.decode())
                self.assertEqual(result.statistics.keys(), expected.keys())
                for key in ("ending", "attempts", "expansions", "threads", "memory_limit_bytes"):
                    self.assertEqual(result.statistics[key], expected[key], key)

    def test_the_statistics_repeat_the_run(self):
        first = bdpo2.optimise(*COURIER, **{**REPEATABLE, "work_limit": 2000, "memory_limit": None},
                               moves="pngs,windows")
        again = bdpo2.optimise(*first.statistics["inputs"], **first.statistics["options"])
        self.assertEqual((again.plan, again.statistics["options"]), (first.plan, first.statistics["options"]))
        self.assertEqual(first.statistics["program_version"], bdpo2.__version__)

    def test_a_target_is_exact_and_json_reads_back(self):
        task = Task.from_text(DOMAIN, PROBLEM)
        for target in (0.3, Decimal("3E-1"), Fraction(3, 10), "3/10"):
            result = bdpo2.optimise(task, DETOUR, target_cost=target)
            self.assertEqual((result.ending, result.cost), ("target_cost", Decimal("0.3")))
        self.assertEqual(json.loads(result.json)["steps"][0],
                         {"action": "hop", "arguments": ["a", "b"], "cost": 0.1})
        self.assertEqual(Plan.from_text(task, result.json), result.plan)
        self.assertEqual(bdpo2.optimise(task, DETOUR, target_cost=0.29).cost, Decimal("0.1"))

    def test_further_plans(self):
        better = bdpo2.optimise(PLAN, **REPEATABLE)
        for inputs, also in ((COURIER, [better.plan]), ([PLAN.task], [COURIER[2], list(better.plan)])):
            self.assertEqual(bdpo2.optimise(*inputs, also=also, time_limit=0).history[0][1], better.cost)
        with self.assertRaises(bdpo2.InvalidPlanError) as caught:
            bdpo2.optimise(PLAN, also=[PLAN, PLAN[:1] * 2])
        self.assertEqual((caught.exception.file, caught.exception.line), ("also[1]", 2))
        with self.assertRaisesRegex(TypeError, "list of plans"):
            bdpo2.optimise(PLAN, also=PLAN)

    def test_bad_options_are_named(self):
        numbers = {"threads": 0, "seed": -1, "memory_limit": 2**64, "time_limit": float("nan"),
                   "target_cost": float("inf"), "stall_limit": -1}
        names = ("preset", "moves", "deordering", "restart", "subplanners", "windowing", "ranking", "bandit")
        for name, value in {**numbers, **dict.fromkeys(names, "unheard-of")}.items():
            expected = value if name in names else name.replace("_", ".")
            with self.subTest(name), self.assertRaisesRegex(bdpo2.InputError, expected):
                bdpo2.optimise(PLAN, **{name: value})
        for name, value in {"threads": 1.5, "time_limit": "10s", "moves": [1], "timeout": 1}.items():
            with self.subTest(name), self.assertRaisesRegex(TypeError, name):
                bdpo2.optimise(PLAN, **{name: value})

    def test_the_documentation_names_every_argument(self):
        page = (ROOT / "docs/python.md").read_text()
        for name in (*bdpo2.__all__, *list(inspect.signature(bdpo2.optimise).parameters)[1:]):
            self.assertRegex(page, rf"[`.]{name}\b")

    def test_why_there_is_no_plan(self):
        unsolvable = Task.from_text(DOMAIN, PROBLEM.replace("(:goal (on d))", "(:goal (on e))"))
        for task, options, ending in ((unsolvable, {}, "unsolvable"),
                                      (PLAN.task, {"time_limit": 0}, "time_limit"),
                                      (PLAN.task, {"work_limit": 1}, "work_limit")):
            with self.assertRaises(bdpo2.NoPlanError) as caught:
                bdpo2.optimise(task, **options)
            self.assertEqual(caught.exception.ending, ending)

    def test_callback_iterator_and_history_agree(self):
        seen, threads = [], set()
        result = bdpo2.optimise(PLAN, **REPEATABLE,
                                on_plan=lambda each: (seen.append(each), threads.add(threading.get_ident())))
        costs = [each.cost for each in seen]
        self.assertEqual((costs[0], costs[-1], threads), (COURIER_COST, result.cost, {threading.get_ident()}))
        self.assertLess(result.cost, COURIER_COST)
        ranks = [(each.cost, len(each.plan)) for each in seen]
        self.assertEqual(ranks, sorted(set(ranks), reverse=True))
        self.assertEqual(costs, [bdpo2.validate(each.plan).cost for each in seen])
        self.assertEqual(costs, [cost for _, cost in result.history])
        run = bdpo2.improvements(PLAN, **REPEATABLE)
        self.assertEqual([each.plan for each in run], [each.plan for each in seen])
        self.assertEqual((run.result().plan, run.result().ending), (result.plan, "work_limit"))

    def test_threads_share_a_task(self):
        with ThreadPoolExecutor(3) as pool:
            plans = list(pool.map(lambda _: bdpo2.optimise(PLAN, **REPEATABLE).plan, range(3)))
        self.assertEqual(plans, [bdpo2.optimise(PLAN, **REPEATABLE).plan] * 3)

    def test_a_notebook_gets_a_chart_and_names_stay_text(self):
        task = Task.from_text(DOMAIN.replace("hop :param", "<b>hop :param"), PROBLEM.replace("river", "<i>&"))
        page = ElementTree.fromstring(bdpo2.optimise(task, [("<b>hop", *pair) for pair in ("ab", "bc", "cd")])
                                      ._repr_html_())
        self.assertEqual(len(page.findall(".//svg/circle")), 2)
        self.assertEqual((page.find("p/b").text, page.find(".//pre").text), ("<i>&", "(<b>hop a d)"))


class Stopping(unittest.TestCase):
    def tearDown(self):
        self.assertTrue(is_at_rest())

    def test_the_workers_run_while_python_does(self):
        with bdpo2.improvements(PLAN, **ENDLESS):
            self.assertTrue(soon(lambda: not others_sleep()))

    def test_time_limit(self):
        self.assertEqual(bdpo2.optimise(PLAN, time_limit=0.05).ending, "time_limit")

    def test_stall_limit(self):
        self.assertEqual(bdpo2.optimise(PLAN, **ENDLESS, stall_limit=0.01).ending, "stall_limit")

    def test_leaving_a_loop(self):
        run = bdpo2.improvements(PLAN, **ENDLESS)
        for solution in run:
            if solution.cost < COURIER_COST:
                break
        self.assertTrue(is_at_rest())
        self.assertEqual(run.result().ending, "stopped")
        self.assertLessEqual(run.result().cost, solution.cost)

    def test_dropping_a_run(self):
        self.assertEqual(next(bdpo2.improvements(PLAN, **ENDLESS)).cost, COURIER_COST)

    def test_another_thread_can_run_and_close(self):
        run = bdpo2.improvements(PLAN, **ENDLESS)
        threading.Timer(0.1, run.close).start()
        self.assertEqual(list(run)[-1].cost, run.result().cost)

    def test_an_error_in_a_callback(self):
        def fail(news):
            raise LookupError(news)

        for callback, kind in (("on_plan", bdpo2.Solution), ("on_progress", dict)):
            with self.assertRaises(LookupError) as caught:
                bdpo2.optimise(PLAN, **ENDLESS, **{callback: fail})
            self.assertIsInstance(caught.exception.args[0], kind)

    def test_ctrl_c_while_the_input_is_read_leaves_no_result(self):
        def steps():
            yield PLAN[0]
            raise KeyboardInterrupt

        with self.assertRaises(bdpo2.Interrupted) as caught:
            bdpo2.optimise(PLAN.task, steps())
        self.assertIsNone(caught.exception.result)

    def test_ctrl_c_leaves_the_best_plan(self):
        inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, inherited)
        interrupter = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))

        def on_plan(solution):
            if solution.cost < COURIER_COST and interrupter.ident is None:
                interrupter.start()

        with self.assertRaises(KeyboardInterrupt) as caught:
            bdpo2.optimise(PLAN, **ENDLESS, on_plan=on_plan)
        result = caught.exception.result
        self.assertLess(result.cost, COURIER_COST)
        self.assertEqual((bdpo2.validate(result.plan).cost, result.ending), (result.cost, "stopped"))


class TheProcess(unittest.TestCase):
    def check(self, script):
        done = run_script(script)
        self.assertEqual((done.returncode, done.stdout, done.stderr), (0, "", ""))

    def test_nothing_is_printed_or_installed(self):
        # glibc installs handlers of its own, past signal 31, when the first thread starts.
        self.check("""
            def handlers():
                fields = dict(line.split(":", 1) for line in open("/proc/self/status"))
                return [int(fields[name], 16) % 2**31 for name in ("SigCgt", "SigIgn", "SigBlk")]
            before = handlers()
            bdpo2.optimise(*courier, work_limit=1000)
            assert handlers() == before
            maps = open("/proc/self/maps").read()
            assert "jemalloc" not in maps and "malloc_proxy" not in maps
        """)

    def test_exit_while_runs_are_going(self):
        self.check("""
            import threading
            run = bdpo2.improvements(*courier, time_limit=None)
            def keep_going():
                while True:
                    bdpo2.validate(*courier)
            threading.Thread(target=keep_going, daemon=True).start()
            threading.Thread(target=lambda: bdpo2.optimise(*courier, time_limit=None), daemon=True).start()
            next(run), next(run)
        """)

    def test_uncaught_ctrl_c_ends_the_process_as_sigint_does(self):
        done = run_script("""
            import signal
            signal.signal(signal.SIGINT, signal.default_int_handler)
            bdpo2.optimise(*courier, time_limit=None, on_plan=lambda _: signal.raise_signal(signal.SIGINT))
        """)
        self.assertEqual(done.returncode, -signal.SIGINT, done.stderr)

    @unittest.skipUnless(os.geteuid() == 0, "needs a user with no other processes")
    def test_refused_threads_are_no_crash(self):
        self.check("""
            import os, resource
            plan = bdpo2.Plan.from_file(bdpo2.Task.from_files(*courier[:2]), courier[2])
            os.setuid(64998)
            resource.setrlimit(resource.RLIMIT_NPROC, (1, 2))
            assert len(bdpo2.deorder(plan, mode="step").steps) == len(plan)
            try:
                bdpo2.optimise(plan)
                assert False
            except bdpo2.InputError as error:
                assert "ulimit -u" in str(error)
            # That is one for the run, and none for its timer.
            resource.setrlimit(resource.RLIMIT_NPROC, (2, 2))
            assert bdpo2.optimise(plan, threads=1, time_limit=0.1).ending == "time_limit"
        """)

    def test_a_child_that_is_forked_after_a_run_gets_its_threads(self):
        self.check("""
            import os, time
            bdpo2.optimise(*courier, threads=2, work_limit=5000)
            if (child := os.fork()) == 0:
                with bdpo2.improvements(*courier, threads=6, time_limit=None):
                    end = time.monotonic() + 60
                    while len(os.listdir("/proc/self/task")) < 7 and time.monotonic() < end:
                        time.sleep(0.01)
                    os._exit(len(os.listdir("/proc/self/task")) < 7)
            assert os.waitpid(child, 0)[1] == 0
        """)

    def test_a_pool_of_processes_after_a_run(self):
        self.check("""
            import functools, multiprocessing
            improve = functools.partial(bdpo2.optimise, threads=2, work_limit=5000)
            plan = bdpo2.Plan.from_file(bdpo2.Task.from_files(*courier[:2]), courier[2])
            improve(plan)
            with multiprocessing.get_context("fork").Pool(2) as pool:
                for result in pool.map(improve, [plan] * 4):
                    assert bdpo2.validate(result.plan).cost == result.cost < result.history[0][1]
        """)
