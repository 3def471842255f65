"""Draws tasks evenly over the domains of a table of published bounds."""

import hashlib
import itertools
import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from .csv_export import write_rows
from .files import UsageError
from .scores import BEST_KNOWN
from .tasks import (Task, domain_of, listed_file, make_task, numbers_in, read_table, table_rows,
                    without_comments)

# What follows the domain's name in barman-sat11-strips, pegsol-08-strips or caldera-split-sat18-adl.
EDITION = re.compile(r"(-split)?-(?P<track>sat|opt|agl|mco)?\d\d(-.*)?$")


def draw(bounds: Path, benchmarks: Path, excluded: list[Path], count: int, seed: int, output: Path) -> str:
    """Writes the table of the drawn tasks, and returns what to tell the user."""
    if output.resolve() in {path.resolve() for path in (bounds, *excluded)}:
        raise UsageError(f"{output}: the output would replace an input")
    benchmarks = benchmarks.resolve()
    listed = _listed_tasks(bounds, benchmarks)
    distinct = _by_content(listed)
    known = {_content(task) for table in excluded for task in read_table(table.absolute())}
    pool = [task for content, task in distinct.items() if content not in known]
    if len(pool) < count:
        raise UsageError(f"{bounds}: {count} tasks were asked for, but only {len(pool)} are left to draw")
    drawn = sorted(_in_turns(pool, seed)[:count], key=lambda task: task.name)
    output.parent.mkdir(parents=True, exist_ok=True)
    write_rows(output, [{"domain": _cell(task.domain, benchmarks), "problem": _cell(task.problem, benchmarks),
                         BEST_KNOWN: task.figures[BEST_KNOWN]} for task in drawn])
    return (f"Of {len(listed)} listed tasks, {len(listed) - len(distinct)} repeat another and "
            f"{len(distinct) - len(pool)} more are excluded.\n"
            f"Wrote {count} tasks of {len(set(map(_domain_name, drawn)))} domains to {output}")


def _listed_tasks(bounds: Path, benchmarks: Path) -> list[Task]:
    tasks = []
    for place, row in table_rows(bounds):
        if missing := [column for column in ("domain", "problem", "upper") if column not in row]:
            raise UsageError(f"{bounds}:1: no column '{missing[0]}'")
        edition = EDITION.search(row["domain"])
        if not row["upper"] or (edition and edition["track"] == "opt"):
            continue
        upper = numbers_in(row).get("upper")
        if upper is None or upper < 0:
            raise UsageError(f"{place}: '{row['upper']}' in the column 'upper' is not a cost")
        problem = listed_file(benchmarks / row["domain"], row, "problem", place)
        if not problem.is_relative_to(benchmarks):
            raise UsageError(f"{place}: {problem} is not under {benchmarks}")
        tasks.append(make_task(benchmarks, domain_of(problem), problem, None, {BEST_KNOWN: upper}))
    return tasks


def _by_content(tasks: list[Task]) -> dict[bytes, Task]:
    """Copies of a task count once, with the first of their names and the least of their bounds."""
    distinct: dict[bytes, Task] = {}
    for task in sorted(tasks, key=lambda task: task.name):
        content = _content(task)
        first = distinct.get(content, task)
        least = min(first.figures[BEST_KNOWN], task.figures[BEST_KNOWN])
        distinct[content] = replace(first, figures={BEST_KNOWN: least})
    return distinct


def _content(task: Task) -> bytes:
    """The same for tasks that differ only in comments, spacing, case and the problem's name."""
    text = b"\n".join(without_comments(Path(path)) for path in (task.domain, task.problem)).lower()
    spaced = b" ".join(text.replace(b"(", b" ( ").replace(b")", b" ) ").split())
    return hashlib.sha256(re.sub(rb"\( define \( problem \S+", b"", spaced)).digest()


def _domain_name(task: Task) -> str:
    return EDITION.sub("", task.family)


def _in_turns(tasks: list[Task], seed: int) -> list[Task]:
    """A task of each domain, then a second of each, and so on."""
    # A hash gives the same order under every version of Python, which `random` does not promise.
    def rank(name: str) -> bytes:
        return hashlib.sha256(f"{seed}:{name}".encode(errors="surrogateescape")).digest()

    domains = defaultdict(list)
    for task in sorted(tasks, key=lambda task: rank(task.name)):
        domains[_domain_name(task)].append(task)
    turns = itertools.zip_longest(*(domains[name] for name in sorted(domains, key=rank)))
    return [task for turn in turns for task in turn if task]


def _cell(path: str, benchmarks: Path) -> str:
    """With ./ before it, an odd name is no formula to a spreadsheet and is still a path."""
    relative = str(Path(path).relative_to(benchmarks))
    return relative if relative[0].isalnum() else f"./{relative}"
