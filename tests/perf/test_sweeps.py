import csv
import json
import os
import select
import shlex
import subprocess
from collections import Counter

from bench_case import BENCH, DOMAIN, PATIENCE, PERF, PROBLEM, PROGRAM, BenchCase, peer, rows_under


class Tasks(BenchCase):
    def test_finds_domains_and_plans_without_a_table(self):
        self.add_task("own-domain", "p2-big", domain="p2-domain")
        self.add_task("unplanned", "p3", plan=None)
        self.sweep()
        self.assertEqual(self.results("task", "input_cost", "cost"),
                         [("hop/p1", "3", "1"), ("own-domain/p2-big", "3", "1"), ("unplanned/p3", "", "1")])

    def test_a_fault_in_the_table_is_located(self):
        self.write("tasks/tasks.csv", "domain,problem\nhop/domain.pddl,hop/p9.pddl\n")
        self.assertIn("tasks.csv:2: no such file", self.sweep(expect=2).stderr)

    def test_an_invalid_input_plan_is_refused(self):
        self.add_task("hop", "p1", plan="(hop a b)\n")
        self.assertIn("p1.plan: the input plan is not valid", self.sweep(expect=2).stderr)

    def test_a_timed_task_is_scored_by_its_makespan(self):
        robots = PERF.parent / "examples/robots"
        sources = {"domain.pddl": "domain.pddl", "p1.pddl": "problem.pddl", "p1.plan": "first.plan"}
        for name, source in sources.items():
            self.write(f"tasks/hop/{name}", (robots / source).read_text())
        self.sweep("--config", "own=--target-cost 14", *peer("same", 'cp "$1" "$0"'))
        self.assertEqual(sorted(self.results("input_cost", "cost")), [("34.673", "14"), ("34.673", "34.673")])

    def test_generated_plans_are_valid_and_wasteful(self):
        self.bench("generate", "tasks", "--sizes", "4")
        self.sweep("--only", "size", "--config", "short=--work-limit 3000")
        costs = self.results("input_cost", "cost")
        self.assertEqual([int(after) < int(before) for before, after in costs], [True] * 3)


class Drawing(BenchCase):
    def setUp(self):
        super().setUp()
        self.bounds = self.write("bounds.csv", "domain,problem,upper\n")

    def publish(self, folder, *stones, upper=5):
        """Tasks that differ in the name of one stone."""
        self.write(f"tasks/{folder}/domain.pddl", DOMAIN)
        for stone in stones:
            self.write(f"tasks/{folder}/{stone}.pddl", PROBLEM.replace("b c", f"b c {stone}"))
            self.bounds.write_text(f"{self.bounds.read_text()}{folder},{stone}.pddl,{upper}\n")

    def draw(self, count, *arguments, expect=0):
        return self.bench("draw", "bounds.csv", "tasks", "tasks/tasks.csv", "-n", str(count), *arguments,
                          expect=expect)

    def drawn(self, count, *arguments):
        self.draw(count, *arguments)
        with open(self.folder / "tasks/tasks.csv", newline="") as table:
            return [row["problem"] for row in csv.DictReader(table)]

    def test_domains_take_turns_whatever_their_editions(self):
        self.publish("ant-08-strips", "e", "f", "g")
        self.publish("ant-split-sat18-adl", "h", "i", "j")
        self.publish("bee-sat11-strips", "k", "l", "m", "n")
        self.publish("cat-sat14-adl", "o")
        self.publish("dog-opt11-strips", "p")
        self.publish("eel-sat11-strips", "q", upper="")
        self.assertEqual(Counter(problem[:3] for problem in self.drawn(7)), {"ant": 3, "bee": 3, "cat": 1})

    def test_the_seed_decides_and_the_order_of_rows_does_not(self):
        self.publish("ant", *"efghijklmn")
        first = self.drawn(4, "--seed", "1")
        header, *rows = self.bounds.read_text().splitlines(keepends=True)
        self.bounds.write_text("".join([header, *reversed(rows)]))
        self.assertEqual(self.drawn(4, "--seed", "1"), first)
        self.assertNotEqual(self.drawn(4, "--seed", "2"), first)

    def test_an_excluded_task_is_left_out_under_any_name(self):
        self.publish("ant-sat11-strips", "e", "f")
        self.write("known/d.pddl", f"; Another year.\n{DOMAIN.upper()}")
        self.write("known/p.pddl", PROBLEM.replace("b c", "b c\n  e").replace("river", "brook"))
        self.write("known/tasks.csv", "domain,problem\nd.pddl,p.pddl\n")
        self.assertIn("only 1 are left", self.draw(2, "--exclude", "known/tasks.csv", expect=2).stderr)
        self.assertEqual(self.drawn(1, "--exclude", "known/tasks.csv"), ["ant-sat11-strips/f.pddl"])

    def test_copies_count_once_and_the_table_can_be_run(self):
        self.publish("=ant-sat08-strips", "e", upper=5)
        self.publish("=ant-sat11-strips", "e", upper=4)
        self.assertIn("only 1 are left", self.draw(2, expect=2).stderr)
        self.assertEqual(self.drawn(1), ["./=ant-sat08-strips/e.pddl"])
        self.sweep()
        self.assertEqual(self.results("input_cost", "cost", "reference_cost"), [("", "1", "4")])

    def test_faults_in_the_bounds_are_located(self):
        for text, message in (("domain,problem\nhop,p1.pddl\n", "bounds.csv:1: no column 'upper'"),
                              ("domain,problem,upper\nhop,p1.pddl,few\n", "bounds.csv:2: 'few' in the"),
                              ("domain,problem,upper\nhop,p9.pddl,1\n", "bounds.csv:2: no such file")):
            self.bounds.write_text(text)
            self.assertIn(message, self.draw(1, expect=2).stderr)

    def test_an_input_is_not_overwritten(self):
        self.assertIn("would replace an input", self.draw(1, "--exclude", "tasks/tasks.csv", expect=2).stderr)


class Resuming(BenchCase):
    def test_an_interrupted_sweep_repeats_only_the_unfinished_run(self):
        os.mkfifo(self.folder / "pipe")
        pipe = os.open(self.folder / "pipe", os.O_RDONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, pipe)
        hangs_once = peer("slow", 'cd "${0%/out/*}"; [ -e seen ] && exit; touch seen; echo junk >"$0"; '
                                  'exec >pipe; echo; sleep 600')
        with subprocess.Popen([*BENCH, *self.sweep_arguments(), *hangs_once], cwd=self.folder,
                              stderr=subprocess.DEVNULL) as runner:
            select.select([pipe], [], [], PATIENCE)
            runner.terminate()
        self.assertEqual(runner.returncode, 130)
        self.assertEqual(os.read(pipe, 9), b"\n")
        select.select([pipe], [], [], PATIENCE)
        self.assertEqual(os.read(pipe, 9), b"", "the peer's processes have ended")

        self.assertIn("1 of 2 runs", self.bench("report", "out", "--no-plots", expect=1).stdout)
        before = self.results("wall_seconds")
        self.assertIn("2 runs, 1 done already", self.sweep(*hangs_once).stderr)
        self.assertEqual(self.results("wall_seconds")[:1], before)
        self.assertEqual(self.results("status"), [("ok",), ("ok",)])

    def test_builds_are_not_mixed(self):
        self.sweep()
        self.assertIn("another build", self.sweep("--binary", "true", expect=2).stderr)

    def test_a_folder_of_other_files_is_left_alone(self):
        notes = self.write("out/summary.md", "mine")
        self.sweep(expect=2)
        self.assertEqual(notes.read_text(), "mine")


class FirstPlans(BenchCase):
    # Plans of cost 3, 2 and 1, but none for p2. The number 10 comes after 9.
    ANYTIME = ["--peer", "anytime=sh -c " + shlex.quote(
        'case $1 in *p2.pddl) exit; esac; echo "(hop a d)" >"$0.11"; echo "(hop a b) (hop b d)" >"$0.10"; '
        'echo "(hop a b) (hop b c) (hop c d)" >"$0.9"') + " {output} {problem}"]

    def setUp(self):
        super().setUp()
        self.add_task("hop", "p2")
        self.write("tasks/tasks.csv", "domain,problem,best_known\n"
                                      "hop/domain.pddl,hop/p1.pddl,2\nhop/domain.pddl,hop/p2.pddl,2\n")
        self.sweep(*self.ANYTIME)
        (self.folder / "out").rename(self.folder / "earlier")

    def test_a_sweep_starts_from_the_first_plans_of_another(self):
        done = self.sweep("--first-plans", "earlier", "anytime")
        self.assertEqual(self.results("task", "input_cost", "cost", "reference_cost"),
                         [("hop/p1", "3", "1", "2")])
        self.assertIn("Leaving out hop/p2: 'anytime' found no plan", done.stderr)

    def test_the_rival_is_the_last_plan_of_the_earlier_run(self):
        done = self.sweep("--first-plans", "earlier", "anytime", "--rival", "anytime", *peer("idle", "true"))
        columns = ("input", "anytime", "ahead of anytime", "behind anytime")
        self.assertEqual([[row[column] for column in columns] for row in rows_under("Quality", done.stdout)],
                         [["0.667", "2.000", "0", "0"], ["0.667", "2.000", "0", "1"]])

    def date_first_plan(self, seconds):
        path = next(self.folder.glob("earlier/runs/hop-p1-anytime*/result.json"))
        path.write_text(json.dumps({**json.loads(path.read_text()), "improvements": [[seconds, 3]]}))

    def test_the_time_of_the_first_plan_counts_towards_the_limit(self):
        self.date_first_plan(70)
        self.sweep("--first-plans", "earlier", "anytime", "-t", "100", "--at", "69,70,100",
                   "--peer", "echo=echo {seconds}")
        self.assertEqual(self.results("time_limit", "cost_at_69s", "cost_at_70s", "cost_at_100s"),
                         [("100", "", "3", "1"), ("100", "", "3", "3")])
        self.assertEqual(next(self.folder.glob("out/runs/*echo*/log")).read_text(), "30\n")

    def test_a_first_plan_that_leaves_no_time_to_read_the_task_is_the_result(self):
        self.date_first_plan(70)
        slow = self.write("slow", f'#!/bin/sh\n[ "$1" = validate ] && exec {shlex.quote(PROGRAM)} "$@"\n'
                                  'sleep 0.1\nexit 4\n')
        slow.chmod(0o755)
        self.sweep("--first-plans", "earlier", "anytime", "-t", "70.01", "--binary", str(slow))
        self.assertEqual(self.results("status", "cost"), [("ok", "3")])

    def test_a_first_plan_that_came_after_the_limit_is_not_used(self):
        self.date_first_plan(70)
        done = self.sweep("--first-plans", "earlier", "anytime", "-t", "60,100", expect=2)
        self.assertIn("Leaving out hop/p1: 'anytime' found no plan in 60 s", done.stderr)

    def refusal(self, name="anytime"):
        return self.sweep("--first-plans", "earlier", name, expect=2).stderr

    def test_an_unknown_configuration_is_refused(self):
        self.assertIn("no configuration is named 'lama'; it has default, anytime", self.refusal("lama"))

    def test_an_unfinished_run_is_not_taken_for_one_with_no_plan(self):
        next(self.folder.glob("earlier/runs/hop-p2-anytime*/result.json")).unlink()
        self.assertIn("the run is not finished", self.refusal())

    def test_a_task_that_was_not_run_is_refused(self):
        self.add_task("hop", "p3")
        (self.folder / "tasks/tasks.csv").unlink()
        self.assertRegex(self.refusal(), "does not have the task .*p3.pddl")

    def test_a_last_plan_is_not_taken_for_the_first(self):
        (self.folder / "tasks/tasks.csv").unlink()
        self.sweep()
        (self.folder / "out").rename(self.folder / "improved")
        self.assertIn("--keep-all", self.sweep("--first-plans", "improved", "default", expect=2).stderr)

    def test_the_earlier_sweep_is_not_replaced(self):
        (self.folder / "earlier").rename(self.folder / "out")
        self.assertIn("needs another folder", self.sweep("--first-plans", "out", "anytime", expect=2).stderr)


class Slurm(BenchCase):
    """The stand-in's queue is a file of the elements' names, and its jobs are numbered from 1."""

    def setUp(self):
        super().setUp()
        self.queue = self.write("bin/queue", "")
        self.stand_in("sbatch", 'echo "$@" >>"$bin/calls"; job=$(wc -l <"$bin/calls")\n'
                                'case $* in *--test-only*) exit; esac\n'
                                'for script; do :; done; ln -s "$script" "$bin/$job"\n'
                                'grep -o "^[0-9]*)" "$script" | sed "s/^/${job}_/; s/)//" >>"$bin/queue"\n'
                                'case $* in *--quiet*) ;; *--wait*) kill $PPID ;;\n'
                                '*) echo "$BANNER$job$CLUSTER"; esac')
        self.stand_in("squeue", 'echo "$@" >"$bin/asked"; [ -n "$SQUEUE_STATES" ] || while read -r id; do\n'
                                'echo "${COPY:-$(readlink "$bin/${id%_*}")} $id"; done <"$bin/queue"')

    def stand_in(self, name, script):
        self.write(f"bin/{name}", f"#!/bin/sh\nbin=${{0%/*}}\n{script}\n").chmod(0o755)

    def submit(self, *arguments, expect=0, folder="out", **variables):
        path = f"{self.folder / 'bin'}:{os.environ['PATH']}"
        return self.bench(*self.sweep_arguments("submit", folder), "--seeds", "0,1,2", *arguments,
                          expect=expect, env={**os.environ, "PATH": path, **variables})

    def work_off_queue(self):
        for element in self.queue.read_text().split():
            job, index = element.split("_")
            subprocess.run(["sh", self.folder / "bin" / job], check=True, timeout=PATIENCE,
                           env={**os.environ, "SLURM_ARRAY_TASK_ID": index})
        self.queue.write_text("")

    def test_a_job_array_runs_what_is_left(self):
        self.sweep()
        self.submit("--sbatch=--mem=1G")
        self.assertRegex((self.folder / "bin/calls").read_text(),
                         "--array=0-1 --cpus-per-task=1 --time=2 .* --mem=1G")
        self.work_off_queue()
        self.bench("report", "out", "--no-plots")
        self.assertEqual(self.results("seed", "cost"), [("0", "1"), ("1", "1"), ("2", "1")])
        self.assertEqual(self.submit().stdout, "Every run is finished.\n")

    def test_queued_runs_are_not_submitted_twice(self):
        self.submit()
        self.assertIn("0 submitted, 3 still in the queue", self.submit(SQUEUE_STATES="RUNNING").stdout)
        self.assertEqual(self.queue.read_text().split(), ["1_0", "1_1", "1_2"])

    def test_only_cancelled_runs_are_submitted_again(self):
        self.submit()
        self.queue.write_text("1_0\n1_2\n")
        self.assertIn("job 2. Runs: 1 submitted, 2 still in the queue", self.submit().stdout)
        self.work_off_queue()
        self.assertIn("3 of 3 runs", self.bench("report", "out", "--no-plots").stdout)

    def test_the_cluster_that_took_the_job_is_asked(self):
        self.submit(CLUSTER=";north")
        self.assertIn("3 still in the queue", self.submit().stdout)
        self.assertIn("--clusters=north", (self.folder / "bin/asked").read_text())

    def test_a_job_is_found_though_sbatch_tells_no_number(self):
        self.assertIn("Submitted a job. Runs: 3 submitted", self.submit("--sbatch=--quiet -HMnorth").stdout)
        self.queue.write_text("1_0\n1_2\n")
        self.submit("--sbatch=--wait --clusters north", expect=130)
        self.assertIn("0 submitted, 3 still in the queue", self.submit().stdout)
        self.assertIn("--clusters=north", (self.folder / "bin/asked").read_text())

    def test_a_trial_submits_nothing(self):
        self.assertIn("nothing in the queue. Runs: 0 submitted", self.submit("--sbatch=--test-only").stdout)
        self.assertIn("3 submitted", self.submit().stdout)

    def test_a_wrapper_of_sbatch_may_talk_and_copy_the_script(self):
        self.assertIn("Submitted job 1.", self.submit(BANNER="You have 20 hours left\n").stdout)
        self.assertIn("3 still in the queue", self.submit(COPY="copy.sh").stdout)

    def test_the_name_of_the_folder_is_no_pattern_to_slurm(self):
        self.submit(folder="50%j")
        self.assertRegex((self.folder / "bin/calls").read_text(), r"--output=/.*/50%%j/slurm-\w+/%a\.log ")
        self.assertIn("backslash", self.submit(folder="a\\b", expect=2).stderr)
        self.assertEqual(len(self.queue.read_text().split()), 3)

    def test_nothing_is_submitted_if_the_queue_cannot_be_read(self):
        self.submit()
        self.stand_in("squeue", "echo no controller >&2; exit 1")
        self.assertIn("squeue ended with exit code 1: no controller", self.submit(expect=2).stderr)
        self.assertEqual(len(self.queue.read_text().split()), 3)


class Validation(BenchCase):
    def test_peers_are_scored_by_their_valid_plans(self):
        self.sweep(*peer("numbered", 'cp "$1" "$0.1"; printf "(hop a b)\\n(hop b d)\\n" >"$0.2"'),
                   *peer("wrong", 'echo "(hop b d)" >"$0"'),
                   *peer("crash", "exit 3"), expect=1)
        self.assertEqual(self.results("configuration", "status", "cost", "quality"),
                         [("default", "ok", "1", "1"), ("numbered", "ok", "2", "0.5"),
                          ("wrong", "invalid", "3", "0.333333"), ("crash", "failed", "3", "0.333333")])

    def test_a_peer_is_ended_at_the_time_limit(self):
        self.sweep("-t", "0.1", *peer("endless", "sleep 600"))
        self.assertEqual(self.results("configuration", "status")[1], ("endless", "ok"))

    def test_a_cost_that_the_plan_does_not_have_is_invalid(self):
        liar = self.write("liar", f'#!/bin/sh\n{shlex.quote(PROGRAM)} "$@" || exit\n'
                                  '[ "$1" = validate ] || cp "$3" plan\n')
        liar.chmod(0o755)
        self.sweep("--binary", str(liar), expect=1)
        self.assertEqual(self.results("status", "cost", "optimal"), [("invalid", "3", "False")])

    def test_no_plan_is_a_failure_only_before_the_time_limit(self):
        self.write("tasks/tasks.csv", "domain,problem\nhop/domain.pddl,hop/p1.pddl\n")
        planless = self.write("planless", "#!/bin/sh\nsleep 0.1\nexit 4\n")
        planless.chmod(0o755)
        self.sweep("--binary", str(planless), "-t", "0.05,1h", expect=1)
        self.assertEqual(self.results("time_limit", "status", "cost"),
                         [("0.05", "ok", ""), ("3600", "failed", "")])

    def test_a_run_that_a_signal_cut_short_is_not_ok(self):
        stopped = self.write("stopped", f'#!/bin/sh\n{shlex.quote(PROGRAM)} "$@" || exit\n'
                                        '[ "$1" = validate ] || '
                                        """sed -i -E 's/("ending": *)"[a-z_]*"/\\1"stopped"/' stats.json\n""")
        stopped.chmod(0o755)
        self.sweep("--binary", str(stopped), expect=1)
        self.assertEqual(self.results("status", "reason", "cost"),
                         [("failed", "was stopped by a signal before its time limit", "1")])
