#!/usr/bin/env python3
"""The CPU time of many small calls, through the Python package and the command line. See docs/python.md."""

import argparse
import os
import subprocess
from collections.abc import Callable

import bdpo2

from sweeps.markdown import table


def cpu_seconds() -> float:
    """Of this process and its children."""
    return sum(os.times()[:4])


def seconds_for(calls: int, call: Callable[[int], object]) -> str:
    start = cpu_seconds()
    for seed in range(calls):
        call(seed)
    return f"{cpu_seconds() - start:.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("domain", "problem", "plan"):
        parser.add_argument(name)
    parser.add_argument("--calls", type=int, default=1000, help="default: %(default)s")
    parser.add_argument("--work-limit", type=int, default=1000, help="default: %(default)s")
    parser.add_argument("--binary", default="build/bdpo2-par", help="default: %(default)s")
    given = parser.parse_args()
    files = [given.domain, given.problem, given.plan]
    task = bdpo2.Task.from_files(given.domain, given.problem)
    steps = list(bdpo2.Plan.from_file(task, given.plan))

    def command(*words: str) -> None:
        subprocess.run([given.binary, *words], check=True, stdout=subprocess.DEVNULL)

    print(table([
        {"call": "validate",
         "Python": seconds_for(given.calls, lambda _: bdpo2.validate(task, steps)),
         "command line": seconds_for(given.calls, lambda _: command("validate", *files))},
        {"call": "optimise",
         "Python": seconds_for(given.calls, lambda seed: bdpo2.optimise(
             task, steps, threads=1, work_limit=given.work_limit, seed=seed)),
         "command line": seconds_for(given.calls, lambda seed: command(
             *files, "-q", "-j1", f"--work-limit={given.work_limit}", f"--seed={seed}"))}]), end="")


if __name__ == "__main__":
    main()
