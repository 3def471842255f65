"""How set-up and the rate of attempts change with a longer plan, and with more objects."""

import json
import math
import tempfile
from pathlib import Path

from .generators import Instance, haulage
from .markdown import table
from .process import output_of

SEED = 1
LEGS = 2  # Between two stops of the base plan.
BRIEF_MILLISECONDS = 100
FULL_MILLISECONDS = 5000


def growth(perf_binary: str, size: int, brief: bool) -> str:
    objects = len(haulage(size, SEED).objects)
    wide_side = math.ceil(math.sqrt(size * size + 9 * objects))
    instances = {
        "base": haulage(size, SEED, LEGS - 1),
        "longer plan": haulage(size, SEED, 10 * LEGS - 1),
        "much longer plan": haulage(size, SEED, 100 * LEGS - 1),
        "more objects": haulage(size, SEED, LEGS - 1, wide_side - size)}
    milliseconds = BRIEF_MILLISECONDS if brief else FULL_MILLISECONDS
    cases = {name: _measure(perf_binary, instance, milliseconds) for name, instance in instances.items()}
    return table([{"task": name, **{column: f"{value:,.0f} ({value / max(cases['base'][column], 1):.2f}x)"
                                    for column, value in figures.items()}}
                  for name, figures in cases.items()])


def _measure(perf_binary: str, instance: Instance, milliseconds: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        files = instance.write(Path(folder), "growth")
        output = output_of([perf_binary, *map(str, files),
                            f"--benchmark_filter=^set_up$|^attempts/ms:{milliseconds}/",
                            "--benchmark_format=json", "--benchmark_time_unit=us"])
    set_up, attempts = json.loads(output)["benchmarks"]
    return {"steps": set_up["steps"], "objects": len(instance.objects), "ground actions": set_up["actions"],
            "set-up CPU microseconds": set_up["cpu_time"], "peak KiB": set_up["peak_bytes"] / 1024,
            "attempts a second": attempts["items_per_second"]}
