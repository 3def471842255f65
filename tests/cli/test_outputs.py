"""Where plans go, and what happens when they cannot go there."""

import os
import re
import resource
import shutil
import stat
import struct
import subprocess
import unittest

from harness import (COURIER, COURIER_COST, PATIENCE, PROGRAM, WALK, WALK_DOMAIN, WALK_OPTIMUM, WALK_PLAN,
                     WALK_PROBLEM, ProgramTest)

ACCESS_LIST = "system.posix_acl_access"


def access_list(group):
    """Mode 640, and `group` may read too. An entry is a tag, the rights and a name."""
    nobody = 0xFFFFFFFF
    entries = [(0x01, 6, nobody), (0x04, 4, nobody), (0x08, 4, group), (0x10, 4, nobody), (0x20, 0, nobody)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)


class Destinations(ProgramTest):
    def test_output_may_be_the_input_plan_and_keeps_its_permissions(self):
        (self.folder / "input.plan").chmod(0o640)
        self.assertEqual(self.run_program(*WALK, "-o", "input.plan").stdout, "")
        self.assertEqual(self.read("input.plan"), WALK_OPTIMUM)
        self.assertEqual(stat.S_IMODE((self.folder / "input.plan").stat().st_mode), 0o640)
        self.assertCountEqual(os.listdir(self.folder), WALK)

    def test_nothing_else_is_overwritten_under_any_name(self):
        (self.folder / "link").symlink_to("problem.pddl")
        for words in [[*WALK, "-o", "./domain.pddl"], [*WALK, "-o", "link"],
                      [*WALK[:2], "-o", "problem.pddl"], [*WALK, "--stats", "input.plan"],
                      [*WALK, "--report", "domain.pddl"], [*WALK, "-o", "new", "--stats", "./new"]]:
            with self.subTest(words):
                self.assertIn("would overwrite", self.run_program(*words, code=2).stderr)
        self.assertEqual([self.read(name) for name in WALK], [WALK_DOMAIN, WALK_PROBLEM, WALK_PLAN])

    def test_redirected_streams_count_as_their_files(self):
        self.write("log", "")
        for stream, file, words in [("stdout", "log", [*WALK, "--stats", "log"]),
                                    ("stdout", "log", [*WALK, "--report", "log", "-o", "/dev/stdout"]),
                                    ("stdout", "log", [*WALK, "-o", "log", "--lab"]),
                                    ("stdout", "log", [*WALK, "-o", "log", "--stats", "-"]),
                                    ("stderr", "log", [*WALK, "-o", "log"]),
                                    ("stdout", "problem.pddl", WALK[:2]),
                                    ("stdin", "input.plan", [*WALK[:2], "-", "--stats", "input.plan"]),
                                    ("stdin", "domain.pddl", ["-", *WALK[1:], "-o", "domain.pddl"])]:
            with self.subTest(words), open(self.folder / file, "r" if stream == "stdin" else "a") as opened:
                self.finish(self.start(*words, **{stream: opened}), code=2)
        self.assertEqual([self.read(name) for name in WALK], [WALK_DOMAIN, WALK_PROBLEM, WALK_PLAN])

    def test_progress_does_not_write_over_the_plan(self):
        with open(self.folder / "log", "w") as first, open(self.folder / "log", "w") as second:
            self.run_program(*WALK, stdout=first, stderr=second)
        for text in ("found by", WALK_OPTIMUM, "proved optimal"):
            self.assertIn(text, self.read("log"))

    def test_numbered_plans_pass_over_other_outputs(self):
        self.run_program(*WALK, "-o", "k", "--keep-all", "--stats", "k.1", "--report", "./k.2")
        self.assertIn(WALK_PLAN, self.read("k.3"))
        self.assertEqual(self.read("k.4"), WALK_OPTIMUM)

    def test_symbolic_link_stays_a_link(self):
        (self.folder / "plans").mkdir()
        (self.folder / "plans/link").symlink_to("new.plan")
        self.run_program(*WALK, "-o", "plans/link")
        self.assertTrue((self.folder / "plans/link").is_symlink())
        self.assertEqual(self.read("plans/new.plan"), WALK_OPTIMUM)

    def test_dev_stdout_gets_one_plan_after_what_is_there(self):
        self.assertEqual(self.run_program(*WALK, "-o", "/dev/stdout").stdout, WALK_OPTIMUM)
        self.write("log", "earlier\n")
        with open(self.folder / "log", "a") as log:
            self.run_program(*WALK, "-o", "/dev/stdout", stdout=log)
        self.assertEqual(self.read("log"), "earlier\n" + WALK_OPTIMUM)

    def test_named_pipe_gets_one_plan(self):
        os.mkfifo(self.folder / "pipe")
        with open(os.open(self.folder / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
            self.run_program(*WALK, "-o", "pipe")
            self.assertEqual(pipe.read(), WALK_OPTIMUM)
        self.assertTrue((self.folder / "pipe").is_fifo())

    def test_keep_all_numbers_every_plan_after_those_of_earlier_runs(self):
        self.write("best.plan.1", "earlier")
        self.run_program(*COURIER, "-o", "best.plan", "--keep-all", "--work-limit", 300,
                         "--stats", "stats.json")
        costs = [COURIER_COST] + [entry["cost"] for entry in self.stats()["improvements"]]
        self.assertEqual(self.read("best.plan.1"), "earlier")
        for number, cost in enumerate(costs, start=2):
            self.assertIn(f"; cost = {cost} ", self.read(f"best.plan.{number}"))
        self.assertEqual(self.read(f"best.plan.{len(costs) + 1}"), self.read("best.plan"))


class Identity(ProgramTest):
    """What an output keeps when it is replaced."""

    def setUp(self):
        super().setUp()
        self.plan = self.folder / "input.plan"
        self.write("input.plan", WALK_PLAN + "; a comment that makes the old text the longer one\n")

    def check_improved(self):
        self.assertEqual(self.read("input.plan"), WALK_OPTIMUM)
        self.assertEqual(list(self.folder.glob(".bdpo2*")), [])

    def improve_as_stranger(self, folder_mode, **options):
        os.chown(self.plan, 1234, 2345)
        self.plan.chmod(0o666)
        self.folder.chmod(folder_mode)
        return self.run_program(*WALK, "-o", "input.plan", executable=shutil.copy(PROGRAM, self.folder),
                                user=4321, group=4321, extra_groups=[], **options)

    def test_hard_link_keeps_the_old_plan(self):
        old = self.read("input.plan")
        os.link(self.plan, self.folder / "backup")
        self.run_program(*WALK, "-o", "input.plan")
        self.check_improved()
        self.assertEqual(self.read("backup"), old)

    @unittest.skipUnless(os.geteuid() == 0, "only root can give files away")
    def test_hard_link_is_not_written_through_by_another_user(self):
        old = self.read("input.plan")
        os.link(self.plan, self.folder / "backup")
        self.assertIn("hard links", self.improve_as_stranger(0o755, code=5).stderr)
        self.improve_as_stranger(0o777)
        self.check_improved()
        self.assertEqual((self.read("backup"), stat.S_IMODE(self.plan.stat().st_mode)), (old, 0o666))

    @unittest.skipUnless(os.geteuid() == 0, "only root can give files away")
    def test_file_that_is_overwritten_in_place_survives_when_no_more_fits(self):
        self.write("input.plan", WALK_PLAN)
        run = self.improve_as_stranger(0o755, code=5,
                                       preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)))
        self.assertEqual((run.stdout, self.read("input.plan")), (WALK_OPTIMUM, WALK_PLAN))

    def test_no_plan_gains_readers(self):
        self.plan.chmod(0o640)
        try:
            os.setxattr(self.folder, "system.posix_acl_default", access_list(group=4321))
        except OSError:
            self.skipTest("the file system has no access control lists")
        for own in ({}, {ACCESS_LIST: access_list(group=1234)}):
            for name, value in own.items():
                os.setxattr(self.plan, name, value)
            self.run_program(*WALK, "-o", "input.plan", "--keep-all")
            numbered = max(self.folder.glob("input.plan.*"))
            for file in (self.plan, numbered):
                lists = {name: os.getxattr(file, name) for name in os.listxattr(file) if name == ACCESS_LIST}
                self.assertEqual((lists, stat.S_IMODE(file.stat().st_mode)), (own, 0o640))

    def test_every_rename_follows_a_sync(self):
        self.skip_under_sanitizers()
        trace = ["strace", "-f", "-o", "trace", "-e", "trace=/^(fsync|rename.*)$"]
        if not shutil.which("strace") or subprocess.call([*trace, "true"], cwd=self.folder) != 0:
            self.skipTest("needs strace")
        subprocess.run([*trace, PROGRAM, *WALK, "-q", "-o", "best.plan", "--keep-all", "--stats", "s.json"],
                       cwd=self.folder, check=True, timeout=PATIENCE)
        calls = re.findall(r"(fsync|rename)\w*\(", self.read("trace"))
        self.assertGreaterEqual(len(calls), 8)
        self.assertEqual(calls, ["fsync", "rename"] * (len(calls) // 2))

    def test_extended_attributes(self):
        try:
            os.setxattr(self.plan, "user.origin", b"lama")
        except OSError:
            self.skipTest("the file system has no extended attributes")
        self.run_program(*WALK, "-o", "input.plan")
        self.check_improved()
        self.assertEqual(os.getxattr(self.plan, "user.origin"), b"lama")

    @unittest.skipUnless(os.geteuid() == 0, "only root can give files away")
    def test_owner_and_group(self):
        program = shutil.copy(PROGRAM, self.folder)
        text = self.read("input.plan")
        for user, folder_mode in [(0, 0o755), (4321, 0o777), (4321, 0o755)]:
            with self.subTest(user=user, folder_mode=folder_mode):
                self.write("input.plan", text)
                os.chown(self.plan, 1234, 2345)
                self.plan.chmod(0o666)
                self.folder.chmod(folder_mode)
                self.run_program(*WALK, "-o", "input.plan", executable=program, user=user, group=user)
                self.check_improved()
                self.assertEqual((self.plan.stat().st_uid, self.plan.stat().st_gid), (1234, 2345))

    def test_bind_mount(self):
        self.write("mounted", "")
        mount = ["unshare", "--mount", "sh", "-c", 'mount --bind input.plan mounted && exec "$@"', "sh"]
        if not shutil.which("unshare") or subprocess.call([*mount, "true"], cwd=self.folder) != 0:
            self.skipTest("needs the right to mount")
        subprocess.run([*mount, PROGRAM, *WALK, "-q", "-o", "mounted"], cwd=self.folder, check=True,
                       timeout=PATIENCE)
        self.check_improved()


class Failures(ProgramTest):
    def test_unwritable_output_is_reported_before_the_work(self):
        for option, path in [("-o", "missing/best.plan"), ("-o", "."), ("--stats", "missing/stats.json"),
                             ("--report", "input.plan/run.html")]:
            with self.subTest(option=option, path=path):
                run = self.run_program(*COURIER, "-t", "none", option, path, code=5)
                self.assertIn(f"cannot write {path}", run.stderr)

    def test_when_no_more_fits_the_old_plan_survives_and_the_best_is_printed(self):
        run = self.run_program(*WALK, "-o", "input.plan", code=5,
                               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)))
        self.assertEqual((run.stdout, self.read("input.plan")), (WALK_OPTIMUM, WALK_PLAN))
        self.assertCountEqual(os.listdir(self.folder), WALK)

    def test_named_pipe_without_a_reader_does_not_outlast_the_time_limit(self):
        os.mkfifo(self.folder / "pipe")
        run = self.run_program(*WALK, "-o", "pipe", "-t", 1, code=5)
        self.assertIn("no reader", run.stderr)
        self.assertLessEqual(self.validated_cost(run.stdout, WALK[:2]), 3)

    def test_closed_pipe_is_no_crash(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        self.assertIn("standard output", self.run_program(*WALK, stdout=writer, code=5).stderr)
        self.assertEqual(self.run_program(*WALK, stderr=writer).stdout, WALK_OPTIMUM)
