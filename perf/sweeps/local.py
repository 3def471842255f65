"""Works through a sweep on this machine, one run at a time so that none disturbs another."""

import sys
from datetime import timedelta

from .execution import perform
from .result import Result, is_done
from .sweep import Sweep


def run_sweep(sweep: Sweep) -> None:
    runs = sweep.runs()
    pending = [run for run in runs if not is_done(sweep, run)]
    done = len(runs) - len(pending)
    seconds_left = sum(run.seconds for run in pending)
    print(f"{len(runs)} runs, {done} done already; {_time_left(seconds_left)}", file=sys.stderr)
    for number, run in enumerate(pending, done + 1):
        result = perform(sweep, run)
        seconds_left -= run.seconds
        print(f"[{number}/{len(runs)}] {run.task.name}, {run.setting}, seed {run.seed}: {_outcome(result)}; "
              f"{_time_left(seconds_left)}", file=sys.stderr)


def _time_left(seconds: float) -> str:
    return f"up to {timedelta(seconds=round(seconds))} left"


def _outcome(result: Result) -> str:
    costs = " -> ".join("no plan" if cost is None else f"{cost:.15g}"
                        for cost in (result.input_cost, result.cost_at()))
    return costs if result.status == "ok" else f"{costs}, {result.status.upper()} ({result.reason})"
