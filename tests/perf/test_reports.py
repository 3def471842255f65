import csv
import json
import shutil
import subprocess

from bench_case import PROGRAM, BenchCase, cells, peer, rows_under


class Reports(BenchCase):
    def test_figures_follow_from_the_results(self):
        self.write("tasks/tasks.csv", "suites,domain,problem,plan,best_known,pngs_60s\n"
                                      "a b,hop/domain.pddl,hop/p1.pddl,hop/p1.plan,20,32\n"
                                      "c,not,in,suite,,\n")
        self.sweep("--suite", "b", "-j", "1,2")
        one, two = sorted(self.folder.glob("out/runs/*/result.json"))
        for path, improvements, expansions in ((one, [[5, 40]], 1000), (two, [[2, 40], [8, 25]], 1800)):
            made_up = {"input_cost": 80, "improvements": improvements, "expansions": expansions,
                       "wall_seconds": 10, "cpu_seconds": 9}
            path.write_text(json.dumps({**json.loads(path.read_text()), **made_up}))
        summary = self.bench("report", "out", "--at", "3", "--no-plots").stdout

        def figures(heading, *columns):
            return cells(heading, summary, *columns)

        self.assertEqual(figures("Quality", "input", "pngs_60s", "at 3 s", "final", "behind pngs_60s"),
                         [["0.250", "0.625", "0.250", "0.500", "1"],
                          ["0.250", "0.625", "0.500", "0.800", "0"]])
        self.assertEqual(figures("Quality", "ahead of pngs_60s"), [["0"], ["1"]])
        self.assertEqual(figures("Throughput", "cores busy", "expansions/s"),
                         [["0.90", "100"], ["0.90", "180"]])
        self.assertEqual(figures("Quality by domain", "domain", "default -j 2 -t 60"),
                         [["hop", "0.800"], ["all", "0.800"]])
        self.assertEqual(self.results("format_version", "cost_at_3s"), [("1", "80"), ("1", "40")])

    def test_a_rival_that_no_task_has_is_pointed_out(self):
        self.assertNotIn("--rival", self.sweep().stderr)
        self.assertIn("--rival: no task has a cost under 'lama'", self.sweep("--rival", "lama").stderr)

    def test_the_spread_is_over_the_seeds_that_are_finished(self):
        self.add_task("hop", "p2")
        self.sweep("--seeds", "0,1,2")
        costs = {("p1", "0"): 1, ("p2", "0"): 2, ("p1", "1"): 4, ("p2", "1"): 1, ("p1", "2"): 1}
        for path in self.folder.glob("out/runs/*/result.json"):
            words = path.parent.name.split("-")
            if cost := costs.get((words[1], words[-2])):
                made_up = {"input_cost": 8, "improvements": [[1, cost]]}
                path.write_text(json.dumps({**json.loads(path.read_text()), **made_up}))
            else:
                path.unlink()
        row, = rows_under("Quality", self.bench("report", "out", "--no-plots", expect=1).stdout)
        self.assertEqual((row["worst seed"], row["best seed"]), ("0.625", "0.750"))

    def test_names_stay_text(self):
        self.add_task('=A1,"$b" | <c>', "p1")
        summary = self.sweep("--only", "A1").stdout
        self.assertEqual(self.results("domain"), [('\'=A1,"$b" | <c>',)])
        self.assertEqual(rows_under("Quality by domain", summary)[0]["domain"], r'=A1,"\$b" \| \<c\>')

    def test_the_signature_repeats_and_follows_behaviour(self):
        first, again, other = (self.bench("signature", "--binary", PROGRAM, "--expansions", count).stdout
                               for count in ("200", "200", "400"))
        self.assertEqual(first, again)
        self.assertNotEqual(first.splitlines()[-1], other.splitlines()[-1])


class BestKnown(BenchCase):
    def bounds(self, *costs):
        """bdpo2-par reaches the cost 1 on each task, from a plan of cost 3."""
        for index in range(len(costs)):
            self.add_task("hop", f"p{index}")
        self.write("tasks/tasks.csv", "domain,problem,plan,best_known\n" + "".join(
            f"hop/domain.pddl,hop/p{index}.pddl,hop/p{index}.plan,{cost}\n"
            for index, cost in enumerate(costs)))

    def collected(self):
        """Each listed plan's problem, setting, and the cost that validating it as a reader would gives."""
        with open(self.folder / "out/new-bests/plans.csv", newline="") as table:
            rows = list(csv.DictReader(table))
        commands = ([PROGRAM, "validate", row["domain"], row["problem"], f"../out/new-bests/{row['plan']}",
                     "--json"] for row in rows)
        costs = [json.loads(subprocess.check_output(command, cwd=self.folder / "tasks"))["cost"]
                 for command in commands]
        self.assertEqual(costs, [int(row["cost"]) for row in rows])
        return [(row["problem"], row["setting"].split()[0], cost) for row, cost in zip(rows, costs)]

    def test_tasks_are_counted_and_the_mean_is_capped(self):
        self.bounds(2, 1, 1, 0.5)
        row, = rows_under("Quality", self.sweep("--seeds", "0,1").stdout)
        columns = ("final", "capped", "better", "equal", "worse", "under best known")
        self.assertEqual([row[column] for column in columns], ["1.125", "0.875", "1", "2", "1", "2"])

    def test_a_task_with_no_plan_is_worse(self):
        self.write("tasks/tasks.csv", "domain,problem,best_known\nhop/domain.pddl,hop/p1.pddl,1\n")
        summary = self.sweep("--peer", "idle=true").stdout
        self.assertEqual([(row["capped"], row["worse"], row["no plan"])
                          for row in rows_under("Quality", summary)],
                         [("1.000", "0", "0"), ("0.000", "1", "1")])
        self.assertNotIn("beat the best known", summary)

    def test_cheaper_plans_are_listed_and_collected(self):
        self.bounds(3, 1)
        rival = peer("rival", 'printf "(hop a b)\\n(hop b d)\\n" >"$0.1"; cp "$1" "$0.2"; '
                              'echo "(hop b d)" >"$0"')
        summary = self.sweep("--seeds", "0,1", *rival, expect=1).stdout
        self.assertEqual([[row[column] for column in ("task", "best known", "cost", "setting")]
                          for row in rows_under("Plans that beat the best known", summary)],
                         [["hop/p0", "3", "1", "default -j 1 -t 60"],
                          ["hop/p0", "3", "2", "rival -j 1 -t 60"]])
        self.assertEqual(self.collected(), [("hop/p0.pddl", "default", 1), ("hop/p0.pddl", "rival", 2)])

    def test_the_collection_follows_the_bounds(self):
        self.bounds(2, 2)
        self.sweep()
        self.bounds(1, 2)
        self.sweep()
        self.assertEqual(self.collected(), [("hop/p1.pddl", "default", 1)])
        self.assertEqual(len(list(self.folder.glob("out/new-bests/*.plan"))), 1)

    def test_a_file_that_is_no_longer_valid_is_not_collected(self):
        self.bounds(2)
        self.sweep()
        shutil.rmtree(self.folder / "out/new-bests")
        next(self.folder.glob("out/runs/*/plan")).write_text("(hop b d)\n")
        self.assertIn("no valid plan of cost 1", self.bench("report", "out", "--no-plots").stderr)
        self.assertEqual(list(self.folder.glob("out/new-bests/*.plan")), [])

    def test_a_sweep_is_reported_without_its_binary(self):
        self.bounds(2, 2)
        binary = self.folder / "link"
        binary.symlink_to(PROGRAM)
        self.sweep("--binary", str(binary))
        binary.unlink()
        min(self.folder.glob("out/new-bests/*.plan")).unlink()
        rows = rows_under("Plans that beat the best known", self.bench("report", "out", "--no-plots").stdout)
        self.assertEqual([row["file"] for row in rows], ["not collected", ""])
