"""Reports on made-up results, with no run made."""

import json
import sys

from bench_case import PERF, PROGRAM, BenchCase

sys.path.insert(0, str(PERF))
from sweeps.sweep import Configuration, Sweep  # noqa: E402
from sweeps.tasks import Task  # noqa: E402


class StoredCase(BenchCase):
    def store(self, result, tasks=1, names="a", threads=(1,), seconds=(8.0,), seeds=(0,), best_known=10,
              equal_cpu=False):
        """`result(task number, name, threads, seed)` gives a run's fields, or None if it is unfinished."""
        listed = [Task(f"t{index}", "hop", "domain", f"t{index}", None, {"best_known": best_known})
                  for index in range(tasks)]
        sweep = Sweep(self.folder / "out", PROGRAM, "", listed, [Configuration(name, []) for name in names],
                      list(threads), list(seconds), list(seeds), equal_cpu)
        usual = {"version": 1, "status": "ok", "reason": "", "input_cost": 100, "improvements": [],
                 "wall_seconds": 8, "cpu_seconds": 8, "peak_memory_bytes": 0, "host": "", "machine": "",
                 "commit": "", "started": "", "runs_at_once": 1}
        for run in sweep.runs():
            fields = result(int(run.task.name[1:]), run.configuration.name, run.threads, run.seed)
            if fields is not None:
                self.write(sweep.folder_of(run) / "result.json", json.dumps({**usual, **fields}))
        sweep.save()

    def report(self, *arguments, expect=0):
        return self.bench("report", "out", "--no-plots", *arguments, expect=expect).stdout
