"""However a run is ended, and in whatever phase, the best plan is there."""

import os
import resource
import signal
import time
from contextlib import suppress

from harness import COURIER, COURIER_COST, PATIENCE, WALK, ProgramTest

ENDLESS = ["-t", "none", "-j", 2, "-o", "best.plan", "--stats", "stats.json"]


class Stopping(ProgramTest):
    def test_signals_end_the_run_with_the_best_plan(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGXCPU, signal.SIGHUP):
            with self.subTest(number):
                process = self.start(*COURIER, *ENDLESS,
                                     preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
                self.wait_for_plan(cheaper_than=COURIER_COST)
                process.send_signal(number)
                self.assertIn("interrupted", self.finish(process).stderr)
                self.assertEqual(self.validated_cost(self.read("best.plan")), self.stats()["final_cost"])
                (self.folder / "best.plan").unlink()

    def test_ignored_signals_stay_ignored(self):
        for number in (signal.SIGINT, signal.SIGHUP):
            with self.subTest(number):
                process = self.start(*COURIER, *ENDLESS, "-t", 1,
                                     preexec_fn=lambda: signal.signal(number, signal.SIG_IGN))
                process.stderr.readline()
                process.send_signal(number)
                self.finish(process)
                self.assertEqual(self.stats()["ending"], "time_limit")

    def test_run_ends_before_a_hard_limit_on_cpu_time(self):
        run = self.run_program(*COURIER, "-t", "none", "-j", 2, "--stats", "stats.json",
                               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (3, 3)))
        self.assertLessEqual(self.validated_cost(run.stdout), COURIER_COST)
        self.assertEqual(self.stats()["ending"], "time_limit")

    def test_time_limit_ends_the_run(self):
        plan = self.run_program(*COURIER, "-t", 1.5, "-j", 2, "--stats", "stats.json").stdout
        stats = self.stats()
        self.assertEqual((stats["ending"], stats["final_cost"]), ("time_limit", self.validated_cost(plan)))
        self.assertGreaterEqual(stats["wall_seconds"], 1.5)

    def test_output_holds_the_input_plan_while_a_huge_task_is_grounded(self):
        self.write("domain.pddl", """(define (domain huge) (:predicates (marked ?a ?b ?c ?d ?e))
          (:action mark :parameters (?a ?b ?c ?d ?e) :effect (marked ?a ?b ?c ?d ?e)))""")
        objects = " ".join(f"o{number}" for number in range(60))
        self.write("problem.pddl", f"""(define (problem huge) (:domain huge) (:objects {objects})
          (:init) (:goal (marked o1 o2 o3 o4 o5)))""")
        self.write("input.plan", "(mark o1 o2 o3 o4 o5)")
        process = self.start(*WALK, *ENDLESS, "-m", "1G")
        self.wait_for_plan()
        process.terminate()
        self.finish(process)
        self.assertEqual(self.read("best.plan"), "(mark o1 o2 o3 o4 o5)\n; cost = 1 (unit cost)\n")
        self.assertEqual(self.stats()["final_cost"], 1)

    def test_time_limit_ends_the_wait_for_standard_input(self):
        process = self.start(*WALK[:2], "-", "-t", 0.1)
        self.assertEqual(process.wait(PATIENCE), 4)
        self.assertIn("time limit", process.stderr.read())

    def test_signal_ends_the_reading_of_a_file(self):
        os.mkfifo(self.folder / "slow.pddl")
        process = self.start("slow.pddl", *WALK[1:], *ENDLESS)

        def has_reader():
            with suppress(OSError):
                self.addCleanup(os.close, os.open(self.folder / "slow.pddl", os.O_WRONLY | os.O_NONBLOCK))
                return True

        self.wait_until(has_reader)
        process.terminate()
        self.assertIn("interrupted", self.finish(process, code=4).stderr)
        self.assertFalse((self.folder / "best.plan").exists())
        self.assertEqual((self.stats()["ending"], self.stats()["final_cost"]), ("stopped", None))

    def test_second_ctrl_c_ends_a_process_that_cannot_write(self):
        reader, writer = os.pipe()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, writer)
        os.set_blocking(writer, False)
        with suppress(BlockingIOError):
            while True:
                os.write(writer, bytes(4096))
        process = self.start(*COURIER, "-t", "none", "-j", 1, stdout=writer)
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        time.sleep(1)
        self.assertIsNone(process.poll())
        process.send_signal(signal.SIGINT)
        self.finish(process, code=-signal.SIGINT)

    def test_plan_is_whole_at_every_moment_and_after_a_kill(self):
        process = self.start(*COURIER, *ENDLESS)
        self.wait_for_plan()
        with open(self.folder / "best.plan") as early:
            seen = {self.read("best.plan") for _ in range(2000)}
            self.wait_for_plan(cheaper_than=COURIER_COST)
            process.kill()
            self.finish(process, code=-signal.SIGKILL)
            seen |= {early.read(), self.read("best.plan")}
        for plan in seen:
            self.assertLessEqual(self.validated_cost(plan), COURIER_COST)
