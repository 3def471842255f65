"""Finds and validates the plan files of a run."""

import json
import re
import subprocess
from pathlib import Path
from typing import Iterable, Iterator

from .tasks import Task

OUTPUT = "plan"


class InvalidPlan(Exception):
    pass


def plan_files(folder: Path) -> list[Path]:
    """The numbered ones in order, then the one with no number."""
    numbered = [path for path in folder.iterdir() if re.fullmatch(rf"{OUTPUT}\.\d+", path.name)]
    return [*sorted(numbered, key=lambda path: int(path.suffix[1:])), *folder.glob(OUTPUT)]


def validated_cost(binary: str, task: Task, plan: str, as_printed: bool = False) -> float:
    done = subprocess.run([binary, "validate", task.domain, task.problem, plan, "--json"],
                          capture_output=True, text=True, errors="replace")
    verdict = json.loads(done.stdout) if done.stdout else {"valid": False, "reason": done.stderr.strip()}
    # Many planners leave gaps that are too small. Their plans count as bdpo2-par would take them.
    cost = verdict.get("cost", None if as_printed else verdict.get("spaced_cost"))
    if cost is None:
        raise InvalidPlan(verdict["reason"])
    return float(cost)


def valid_plans(binary: str, task: Task, plans: Iterable[Path]) -> Iterator[tuple[Path, float]]:
    """Each with its cost."""
    for plan in plans:
        try:
            yield plan, validated_cost(binary, task, str(plan))
        except InvalidPlan:
            continue
