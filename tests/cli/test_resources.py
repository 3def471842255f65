"""Threads, memory and the limits on input."""

import os
import re
import resource
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import COURIER, COURIER_COST, PROGRAM, WALK, WALK_PLAN, ProgramTest

MEBIBYTE = 1 << 20
UNUSED_USER = 64999


def address_space(mebibytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (mebibytes * MEBIBYTE,) * 2)


class Resources(ProgramTest):
    def test_default_threads_follow_the_affinity(self):
        core = min(os.sched_getaffinity(0))
        self.run_program(*WALK, "--stats", "stats.json", preexec_fn=lambda: os.sched_setaffinity(0, {core}))
        self.assertEqual(self.stats()["threads"], 1)

    def test_more_threads_than_cores_really_run(self):
        threads = len(os.sched_getaffinity(0)) + 6
        process = self.start(*COURIER, "-j", threads, "-t", "none")
        status = Path(f"/proc/{process.pid}/status")
        self.wait_until(lambda: int(re.search(r"Threads:\s*(\d+)", status.read_text())[1]) > threads)
        process.terminate()
        self.finish(process)

    def test_memory_limit_bounds_resident_memory(self):
        self.skip_under_sanitizers()
        # The paper's long attempts would take far more.
        self.run_program(*COURIER, "-j", 16, "-m", "48M", "-t", "none", "--work-limit", 300_000,
                         "--preset", "paper", "--subplanners", "pngs", "--stats", "stats.json")
        stats = self.stats()
        self.assertEqual(stats["ending"], "work_limit")
        self.assertLess(stats["final_cost"], COURIER_COST)
        self.assertLess(stats["peak_memory_bytes"], 1.1 * 48 * MEBIBYTE)

    def test_no_more_threads_than_the_memory_limit_holds(self):
        self.skip_under_sanitizers()
        run = self.run_program(*COURIER, "-j", 256, "-m", "64M", "-t", "none", "--work-limit", 100_000,
                               "--stats", "stats.json")
        stats = self.stats()
        self.assertIn(f"room for only {stats['threads']} of the 256 threads", run.stderr)
        self.assertEqual(stats["ending"], "work_limit")
        self.assertLess(stats["peak_memory_bytes"], 64 * MEBIBYTE)

    def test_memory_follows_what_the_machine_has_available(self):
        self.skip_under_sanitizers()
        self.write("meminfo", "MemAvailable: 409600 kB\n")
        mount = ["unshare", "--mount", "sh", "-c", 'mount --bind meminfo /proc/meminfo && exec "$@"', "sh"]
        if not shutil.which("unshare") or subprocess.call([*mount, "true"], cwd=self.folder) != 0:
            self.skipTest("needs the right to mount")
        process = self.start(*COURIER, "-j", 2, "-t", "none", "-o", "best.plan", "--stats", "stats.json",
                             launcher=mount)
        self.wait_for_plan(cheaper_than=COURIER_COST)
        with open(self.folder / "meminfo", "r+") as figures:
            figures.write("MemAvailable: 000100 kB\n")
        self.assertTrue(any("the machine is short of memory" in line for line in process.stderr))
        process.terminate()
        self.finish(process)
        self.assertAlmostEqual(self.stats()["memory_limit_bytes"], 300 * MEBIBYTE, delta=30 * MEBIBYTE)

    def test_seeded_run_repeats_when_memory_is_short(self):
        self.skip_under_sanitizers()

        def trace(memory):
            run = self.run_program(*COURIER, "-j", 1, "-m", memory, "-t", "none", "--work-limit", 300_000,
                                   "--preset", "paper", "--subplanners", "pngs", "--stats", "stats.json")
            self.assertNotIn("repeat", run.stderr)
            return run.stdout, self.stats()["attempts"]

        short = trace("48M")
        self.assertEqual(trace("48M"), short)
        self.assertNotEqual(trace("2G"), short)

    def test_limit_that_cannot_be_kept_ends_the_run_with_a_plan(self):
        self.skip_under_sanitizers()
        run = self.run_program(*COURIER, "-m", "1M", "-t", "none")
        self.assertIn("memory limit", run.stderr)
        self.assertLessEqual(self.validated_cost(run.stdout), COURIER_COST)

    def test_default_memory_follows_ulimit_v(self):
        self.skip_under_sanitizers()
        self.run_program(*COURIER, "-j", 2, "--work-limit", 3000, "--stats", "stats.json",
                         preexec_fn=address_space(400))
        self.assertLess(self.stats()["memory_limit_bytes"], 300 * MEBIBYTE)
        self.assertLess(self.stats()["final_cost"], COURIER_COST)

    def test_threads_that_cannot_fit_under_ulimit_v_are_refused(self):
        self.skip_under_sanitizers()
        run = self.run_program(*WALK, "-j", 1000, preexec_fn=address_space(400), code=2)
        self.assertIn("ulimit", run.stderr)


@unittest.skipUnless(os.geteuid() == 0, "needs a user with no other processes")
class RefusedThreads(ProgramTest):
    def run_with_threads(self, most, *words, code=0):
        self.skip_under_sanitizers()
        program, *files = (shutil.copy(file, self.folder) for file in (PROGRAM, *COURIER))
        for path in (self.folder, program, *files):
            os.chmod(path, 0o777)
        return self.run_program(*files, *words, executable=program, user=UNUSED_USER, code=code,
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NPROC, (most, most)))

    def test_none_for_the_run_is_a_clear_error(self):
        self.assertIn("ulimit -u", self.run_with_threads(1, code=2).stderr)

    def test_timers_and_the_writer_do_without(self):
        self.run_with_threads(2, "-j", 1, "--work-limit", 3000, "-o", "best.plan", "--report", "run.html")
        self.assertLess(self.validated_cost(self.read("best.plan")), COURIER_COST)
        self.assertIn("The best plan, deordered", self.read("run.html"))

    def test_run_goes_on_with_the_workers_that_it_gets(self):
        for most in (2, 3, 8):
            run = self.run_with_threads(most, "-j", 32, "--work-limit", 20_000)
            self.assertLess(self.validated_cost(run.stdout), COURIER_COST)
            self.assertIn("the work limit was reached", run.stderr)


class Limits(ProgramTest):
    def test_million_parentheses_are_refused(self):
        self.write("domain.pddl", "(" * 1_000_000)
        self.assertIn("domain.pddl", self.run_program(*WALK, code=2).stderr)

    def test_plan_of_100000_steps_is_improved(self):
        self.write("input.plan", "(go a b)\n(go b a)\n" * 50_000 + WALK_PLAN)
        process = self.start(*WALK, "-o", "best.plan", "-t", "none", "-j", 2)
        self.wait_for_plan(cheaper_than=100_000)
        process.terminate()
        self.finish(process)
        plan = self.read("best.plan")
        self.assertLess(self.validated_cost(plan, WALK[:2]), 100_000)
