"""Writes CSV files. results.csv has a row a run, and comparison.csv a row a task and pair of settings."""

import csv
import io
import math
import shlex
from pathlib import Path

from .comparison import Comparison
from .files import FORMAT_VERSION, write_text
from .scores import Scored


def write_results(path: Path, scores: list[Scored], times: list[float]) -> None:
    write_rows(path, [_row(scored, times) for scored in scores])


def write_comparisons(path: Path, comparisons: list[Comparison]) -> None:
    write_rows(path, [{"setting": comparison.setting, "baseline": comparison.baseline, **vars(pair),
                       "outcome": pair.outcome} for comparison in comparisons for pair in comparison.pairs])


def write_rows(path: Path, rows: list[dict[str, object]]) -> None:
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow(rows[0])
    writer.writerows([_cell(value) for value in row.values()] for row in rows)
    write_text(path, table.getvalue())


def _row(scored: Scored, times: list[float]) -> dict[str, object]:
    run, result = scored.run, scored.result
    return {
        "format_version": FORMAT_VERSION, "task": run.task.name, "domain": run.task.family,
        "configuration": run.configuration.name, "threads": run.threads, "time_limit": run.seconds,
        "seed": run.seed, "status": result.status, "reason": result.reason, "input_cost": result.input_cost,
        "cost": scored.cost, "reference_cost": scored.reference, "quality": scored.quality(),
        **{f"cost_at_{seconds:g}s": scored.history.cost_at(seconds) for seconds in times},
        **{name: getattr(result, name) for name in (
            "optimal", "wall_seconds", "cpu_seconds", "cores_busy", "expansions", "expansions_per_second",
            "serial_share", "setup_seconds", "peak_memory_bytes", "started", "host", "machine", "commit",
            "runs_at_once")},
        "options": shlex.join(run.configuration.words)}


def _cell(value: object) -> object:
    if value == math.inf:  # The cost of no plan.
        return None
    if isinstance(value, float):
        return int(value) if value.is_integer() else round(value, 6)
    # A spreadsheet would take such text for a formula.
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return value
