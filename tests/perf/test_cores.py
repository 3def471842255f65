import os
import select
import signal
import subprocess
import unittest

from bench_case import BENCH, PATIENCE, PROGRAM, BenchCase, peer

CORES = sorted(os.sched_getaffinity(0))
needs_two_cores = unittest.skipIf(len(CORES) < 2, "needs two cores")


class Cores(BenchCase):
    def logs_of(self, name):
        return sorted(path.read_text().split()[-1] for path in self.folder.glob(f"out/runs/*-{name}-*/log"))

    @needs_two_cores
    def test_runs_are_made_at_once_on_cores_of_their_own(self):
        # Each waits for the other, so neither would print if they took turns.
        meeting = peer("meeting", 'touch here; until [ $(ls ../*/here | wc -l) = 2 ]; do sleep 0.01; done; '
                                  'grep Cpus_allowed_list /proc/self/status')
        self.bench(*self.sweep_arguments(), "--no-plots", "--cores", "1", "--seeds", "0,1", *meeting,
                   preexec_fn=lambda: os.sched_setaffinity(0, CORES[:2]))
        self.assertEqual(self.logs_of("meeting"), sorted(map(str, CORES[:2])))

    def test_a_run_has_a_thread_for_each_of_its_cores(self):
        for options, threads in (([], len(CORES)), (["--cores", "1"], 1)):
            self.bench("run", "tasks", "out", "--binary", PROGRAM, "-t", "60", "--no-plots", *options)
            self.assertEqual(self.results("threads")[0], (str(threads),))

    @needs_two_cores
    def test_each_split_of_the_machine_gets_the_same_cpu_time(self):
        self.bench("run", "tasks", "out", "--binary", PROGRAM, "-t", "60", "--no-plots", "--cores", "threads",
                   "--equal-cpu", "--peer", "count=env -u OMP_NUM_THREADS nproc",
                   preexec_fn=lambda: os.sched_setaffinity(0, CORES[:2]))
        self.assertEqual(self.results("threads", "time_limit", "runs_at_once")[::2],
                         [("1", "120", "2"), ("2", "60", "1")])
        self.assertEqual([self.logs_of("count-j-1"), self.logs_of("count-j-2")], [["1"], ["2"]])

    def test_more_cores_than_there_are_is_refused_before_anything_is_written(self):
        self.assertIn(f"only {len(CORES)} can be used", self.sweep("--cores", "99999", expect=2).stderr)
        self.assertFalse((self.folder / "out").exists())

    @needs_two_cores
    def test_ctrl_c_ends_every_run_and_records_none_of_them(self):
        os.mkfifo(self.folder / "pipe")
        pipe = os.open(self.folder / "pipe", os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, pipe)
        hangs = peer("hangs", 'exec >"${0%/out/*}/pipe"; echo; sleep 600')
        command = [*BENCH, *self.sweep_arguments(), "--cores", "1", "--seeds", "0,1", *hangs]
        with subprocess.Popen(command, cwd=self.folder, stderr=subprocess.PIPE, start_new_session=True,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as runner:
            for _ in range(2):
                select.select([pipe], [], [], PATIENCE)
                self.assertEqual(os.read(pipe, 1), b"\n")
            os.killpg(runner.pid, signal.SIGINT)
            self.assertNotIn(b"Traceback", runner.communicate()[1])
        self.assertEqual(runner.returncode, 130)
        select.select([pipe], [], [], PATIENCE)
        self.assertEqual(os.read(pipe, 1), b"", "the peers' processes have ended")
        self.assertEqual(list(self.folder.glob("out/runs/*-hangs-*/result.json")), [])

    def test_a_process_that_is_killed_is_named(self):
        done = self.sweep(*peer("killer", "kill -KILL $PPID"), expect=2)
        self.assertIn("the process for hop/p1, killer -j 1 -t 60 ended with no result", done.stderr)
