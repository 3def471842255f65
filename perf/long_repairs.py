#!/usr/bin/env python3
"""The time and memory that one flaw in a long plan takes, beside improving that plan. See docs/repair.md."""

import argparse
import json
import subprocess
import tempfile
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from sweeps.generators import Instance, haulage, survey
from sweeps.markdown import table


def instances_of(steps: int) -> list[Instance]:
    """One whose task grows with its plan, and one whose task does not."""
    sides = (int(4 * 1.1 ** power) for power in count())
    return [next(each for side in sides if len((each := survey(side, 0)).plan) >= steps),
            haulage(12, 0, detours=steps // 380)]


def statistics_of(binary: str, instance: Instance, *options: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        stats = Path(folder, "stats.json")
        files = instance.write(Path(folder), "task")
        subprocess.run([binary, *files, "-q", "-j1", "--stats", stats, *options],
                       check=True, stdout=subprocess.DEVNULL)
        return dict(json.loads(stats.read_text()))


def measure(binary: str, instance: Instance) -> dict[str, str]:
    middle = len(instance.plan) // 2
    broken = replace(instance, plan=instance.plan[:middle] + instance.plan[middle + 1:])
    mended = statistics_of(binary, broken, "--repair", "--target-cost", "1e15")
    improved = statistics_of(binary, instance, "-t", str(mended["wall_seconds"] + 1))
    return {"domain": instance.domain, "steps": str(len(instance.plan)),
            "set-up": f"{mended['setup_seconds']:.2f} s",
            "mended after": f"{mended['first_plan_seconds'] - mended['setup_seconds']:.2f} s",
            "changes": str(mended["changes"]), "memory": f"{mended['peak_memory_bytes'] >> 20} MiB",
            "memory to improve": f"{improved['peak_memory_bytes'] >> 20} MiB"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, nargs="+", default=[1000, 10_000, 100_000])
    parser.add_argument("--binary", default="build/bdpo2-par", help="default: %(default)s")
    given = parser.parse_args()
    instances = [each for steps in given.steps for each in instances_of(steps)]
    print(table([measure(given.binary, each) for each in instances]), end="")


if __name__ == "__main__":
    main()
