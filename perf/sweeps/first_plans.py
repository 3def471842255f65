"""Gives tasks the first plans of a configuration in an earlier sweep as their input."""

import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from .files import UsageError
from .plan_files import plan_files, valid_plans
from .result import is_done, load_result
from .sweep import Run, Sweep
from .tasks import Task

# A run needs a time limit above zero.
LEAST_SECONDS = 0.001


def with_first_plans(tasks: list[Task], earlier: Sweep, name: str, binary: str, limit: float) -> list[Task]:
    """Leaves out the tasks on which the configuration found no plan within `limit`, and says which.

    The others get its final cost as a figure under its name, so that it can be the rival.
    """
    names = [configuration.name for configuration in earlier.configurations]
    if name not in names:
        raise UsageError(f"{earlier.folder}: no configuration is named '{name}'; it has {', '.join(names)}")
    runs = defaultdict(list)
    for run in earlier.runs():
        if run.configuration.name == name:
            runs[run.task.domain, run.task.problem].append(run)
    planned = []
    for task in tasks:
        if (task.domain, task.problem) not in runs:
            raise UsageError(f"{earlier.folder}: the sweep does not have the task {task.problem}")
        plans = (_first_plan(earlier, run, binary, limit) for run in runs[task.domain, task.problem])
        if found := next(filter(None, plans), None):
            plan, seconds, final_cost = found
            planned.append(replace(task, plan=str(plan), plan_seconds=seconds,
                                   figures={**task.figures, name: final_cost}))
        else:
            print(f"Leaving out {task.name}: '{name}' found no plan in {limit:g} s", file=sys.stderr)
    if not planned:
        raise UsageError(f"{earlier.folder}: '{name}' found no plan in {limit:g} s for any of the tasks")
    return planned


def _first_plan(earlier: Sweep, run: Run, binary: str, limit: float) -> tuple[Path, float, float] | None:
    """With the seconds that it took, and the cost at which its run ended."""
    folder = earlier.folder_of(run)
    if not is_done(earlier, run):
        raise UsageError(f"{folder}: the run is not finished; resume that sweep first")
    found = load_result(folder).improvements
    if not found or found[0][0] + LEAST_SECONDS > limit:
        return None
    plan, cost = next(valid_plans(binary, run.task, plan_files(folder)), (None, None))
    if not plan:
        raise UsageError(f"{folder}: the run found a plan, but no valid file of it is left")
    if not run.configuration.is_peer and cost != found[0][1]:
        raise UsageError(f"{folder}: the first plan was not kept; give '{run.configuration.name}' --keep-all")
    return plan, found[0][0], min(cost for _, cost in found)
