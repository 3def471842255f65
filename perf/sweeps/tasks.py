"""Finds the tasks of a folder in the IPC layout."""

import csv
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator

from .files import UsageError, warn

TABLE = "tasks.csv"
PLAN_SUFFIXES = (".plan", ".soln", ".pddl.plan", ".pddl.soln")


@dataclass(frozen=True)
class Task:
    name: str
    family: str  # The domain's name: the folder of the problem.
    domain: str
    problem: str
    plan: str | None
    figures: dict[str, float] = field(default_factory=dict)  # The numbers in its row of the table.
    plan_seconds: float = 0  # What the input plan took to find, if that counts towards the time limit.

    @property
    def identity(self) -> tuple[object, ...]:
        """All but the figures, which may be corrected between two commands."""
        return self.name, self.domain, self.problem, self.plan, self.plan_seconds


def find_tasks(folder: Path, suite: str | None, only: list[str]) -> list[Task]:
    folder = folder.resolve()
    if not folder.is_dir():
        raise UsageError(f"{folder}: not a folder")
    if (folder / TABLE).exists():
        tasks = read_table(folder / TABLE, suite)
    elif suite:
        raise UsageError(f"{folder}: --suite needs a {TABLE}")
    else:
        tasks = _search(folder)
    if not tasks:
        raise UsageError(f"{folder}: no task was found" + (f" for --suite '{suite}'" if suite else ""))
    if unmatched := [part for part in only if not any(part in task.name for task in tasks)]:
        message = f"--only: no task in {folder} has '{','.join(unmatched)}' in its name"
        if unmatched == only:
            raise UsageError(message)
        warn(message)
    return [task for task in tasks if not only or any(part in task.name for part in only)]


def make_task(folder: Path, domain: Path, problem: Path, plan: Path | None,
              figures: dict[str, float]) -> Task:
    name = problem.relative_to(folder) if problem.is_relative_to(folder) else problem
    return Task(str(name.with_suffix("")), problem.parent.name, str(domain), str(problem),
                str(plan) if plan else None, figures)


def read_table(table: Path, suite: str | None = None) -> list[Task]:
    folder = table.parent
    tasks = []
    for place, row in table_rows(table):
        if suite and suite not in row.get("suites", "").split():
            continue
        domain, problem = (listed_file(folder, row, column, place) for column in ("domain", "problem"))
        plan = listed_file(folder, row, "plan", place) if row.get("plan") else None
        tasks.append(make_task(folder, domain, problem, plan, numbers_in(row)))
    return tasks


def table_rows(path: Path) -> Iterator[tuple[str, dict[str, str]]]:
    """Each with its place, for errors."""
    with open(path, newline="", encoding="utf-8-sig", errors="surrogateescape") as table:
        rows = csv.DictReader(table, restval="")
        try:
            for row in rows:
                yield f"{path}:{rows.line_num}", row
        except csv.Error as error:
            raise UsageError(f"{path}:{rows.reader.line_num}: not CSV: {error}") from error


def listed_file(folder: Path, row: dict[str, str], column: str, place: str) -> Path:
    if not row.get(column):
        raise UsageError(f"{place}: nothing in the column '{column}'")
    path = folder / row[column]
    if not path.is_file():
        raise UsageError(f"{place}: no such file: {path}")
    return path


def numbers_in(row: dict[str, str]) -> dict[str, float]:
    numbers = {}
    for column, text in row.items():
        try:
            number = float(text)
        except (TypeError, ValueError):
            continue
        if math.isfinite(number):
            numbers[column] = number
    return numbers


def _search(folder: Path) -> list[Task]:
    tasks = []
    for problem in sorted(filter(_is_problem, folder.rglob("*.pddl"))):
        plans = (problem.with_name(problem.stem + suffix) for suffix in PLAN_SUFFIXES)
        plan = next((path for path in plans if path.is_file()), None)
        tasks.append(make_task(folder, domain_of(problem), problem, plan, {}))
    return tasks


def without_comments(path: Path) -> bytes:
    return re.sub(rb";.*", b"", path.read_bytes())


def _is_problem(path: Path) -> bool:
    if not path.is_file():
        return False
    text = without_comments(path)
    return re.search(rb"\(\s*define\s*\(\s*problem\b", text, re.IGNORECASE) is not None


def domain_of(problem: Path) -> Path:
    stem = problem.stem
    names = (f"{stem}-domain", f"{stem.split('-')[0]}-domain", f"domain_{stem}", f"domain-{stem}", "domain")
    candidates = [problem.with_name(f"{name}.pddl") for name in names]
    # The IPC's own archives keep the problems one folder down.
    for path in [*candidates, problem.parent.parent / "domain.pddl"]:
        if path.is_file():
            return path
    raise UsageError(f"{problem}: found no domain file, such as domain.pddl or {stem}-domain.pddl")
