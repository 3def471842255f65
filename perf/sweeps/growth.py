"""How set-up grows with ten times the plan length, and with ten times the ground actions."""

import json
import tempfile
from pathlib import Path

from .generators import Instance, haulage
from .markdown import table
from .process import output_of

SEED = 1
TRUCKS = 2
DETOURS = 4
FACTOR = 10


def growth(perf_binary: str, size: int) -> str:
    base = _measure(perf_binary, haulage(size, SEED, TRUCKS, DETOURS))
    cases = {
        "base": base,
        "longer plan": _measure(perf_binary, haulage(size, SEED, TRUCKS, FACTOR * (DETOURS + 1) - 1)),
        "more actions": _measure(perf_binary, haulage(size, SEED, FACTOR * TRUCKS, DETOURS))}
    return table([{"task": name, **{column: f"{value:,.0f} ({value / base[column]:.1f}x)"
                                    for column, value in figures.items()}}
                  for name, figures in cases.items()])


def _measure(perf_binary: str, instance: Instance) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        files = instance.write(Path(folder), "growth")
        output = output_of([perf_binary, *map(str, files), "--benchmark_filter=^set_up$",
                            "--benchmark_format=json", "--benchmark_time_unit=us"])
    set_up = json.loads(output)["benchmarks"][0]
    return {"steps": set_up["steps"], "ground actions": set_up["actions"],
            "set-up CPU microseconds": set_up["cpu_time"], "peak KiB": set_up["peak_bytes"] / 1024}
