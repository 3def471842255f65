#!/usr/bin/python3
"""Fits the work charges to the CPU times in the logs of a counting build. See docs/benchmarking.md."""

import argparse
import importlib
import re
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

from sweeps.markdown import table

TABLE = Path(__file__).resolve().parents[1] / "src/support/charges.h"
ENTRY = re.compile(r"(inline constexpr Charge (\w+)\{)([\d.]+)(\};.*)")
# The logs cannot tell apart charges that are always used together, and say little on those that take less
# than this share of the time. A pull of this strength keeps both in their old proportions.
FAINT_SHARE = 0.003
LEAST_TICKS = 0.01


@dataclass(frozen=True)
class Charge:
    name: str
    ticks: float


@dataclass(frozen=True)
class Slice:
    nanoseconds: float
    units: dict[int, float]  # By line of the table.

    def time_per_tick(self, charges: dict[int, Charge]) -> float:
        return self.nanoseconds / sum(charges[line].ticks * units for line, units in self.units.items())


def read_charges(path: Path) -> dict[int, Charge]:
    entries = enumerate(map(ENTRY.fullmatch, path.read_text().splitlines()), 1)
    return {line: Charge(entry[2], float(entry[3])) for line, entry in entries if entry}


def read_slices(path: Path, charges: dict[int, Charge]) -> list[Slice]:
    slices = []
    for number, row in enumerate(path.read_text(errors="replace").splitlines(), 1):
        if not re.fullmatch(r"\d+( \d+:\d+(\.\d+)?(e[-+]\d+)?)*", row):
            raise ValueError(f"{path}:{number}: expected nanoseconds, then pairs such as 12:340")
        time, *pairs = row.split()
        units = {int(line): float(count) for line, count in (pair.split(":") for pair in pairs)}
        if unknown := units.keys() - charges.keys():
            raise ValueError(f"{path}:{number}: line {min(unknown)} of the table holds no charge; "
                             "was the log made with another table?")
        if int(time) > 0 and any(units.values()):
            slices.append(Slice(int(time), units))
    return slices


def rounded(old: float, new: float) -> float:
    # A loop that is charged less than a tick a round would never use up its budget.
    return max(float(f"{new:.2g}"), 1 if old >= 1 else LEAST_TICKS)


def fit(charges: dict[int, Charge], slices: list[Slice]) -> dict[int, Charge]:
    """Finds a factor for each charge. Errors are relative, so a slice that was held up counts for little."""
    nnls = importlib.import_module("scipy.optimize").nnls
    rows = [[charge.ticks * each.units.get(line, 0) / each.nanoseconds for line, charge in charges.items()]
            for each in slices]
    speed = statistics.median(each.time_per_tick(charges) for each in slices)
    pull = FAINT_SHARE * len(slices) ** 0.5
    rows += [[pull / speed * (line == other) for other in charges] for line in charges]
    factors, _ = nnls(rows, [1] * len(slices) + [pull] * len(charges))
    return {line: Charge(old.name, rounded(old.ticks, old.ticks * factor))
            for (line, old), factor in zip(charges.items(), factors)}


def accuracy(charges: dict[int, Charge], slices: list[Slice]) -> str:
    low, _, _, _, middle, _, _, _, high = statistics.quantiles(
        [each.time_per_tick(charges) for each in slices], n=10)
    return f"a tick takes {middle:.2f} ns, and {low:.2f} to {high:.2f} ns in four slices of five"


def report(old: dict[int, Charge], new: dict[int, Charge], slices: list[Slice]) -> str:
    total = sum(each.nanoseconds for each in slices)
    rows = []
    for line, charge in new.items():
        ticks = charge.ticks * sum(each.units.get(line, 0) for each in slices)
        rows.append({"charge": charge.name, "old": f"{old[line].ticks:g}", "new": f"{charge.ticks:g}",
                     "share of time": f"{ticks / total:.1%}" if ticks else "unused"})
    return (f"{table(rows)}\n{len(slices)} slices, {total / 1e9:.1f} s\n"
            f"old: {accuracy(old, slices)}\nnew: {accuracy(new, slices)}")


def rewrite(path: Path, charges: dict[int, Charge]) -> None:
    lines = path.read_text().splitlines(keepends=True)
    for line, charge in charges.items():
        lines[line - 1] = ENTRY.sub(rf"\g<1>{charge.ticks:g}\g<4>", lines[line - 1])
    path.write_text("".join(lines))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", metavar="LOG", type=Path, nargs="+", help="what BDPO2_CHARGE_LOG named")
    parser.add_argument("--table", type=Path, default=TABLE, help="default: src/support/charges.h")
    parser.add_argument("--write", action="store_true", help="put the new values in the table")
    arguments = parser.parse_args()
    try:
        old = read_charges(arguments.table)
        slices = [each for log in arguments.logs for each in read_slices(log, old)]
        if len(slices) <= len(old):
            raise ValueError(f"{len(slices)} slices are too few to fit {len(old)} charges: run for longer")
        new = fit(old, slices)
        print(report(old, new, slices))
        if arguments.write:
            rewrite(arguments.table, new)
    except (OSError, ValueError) as error:
        print(f"fit_charges.py: {error}", file=sys.stderr)
        return 2
    except ImportError as error:
        print(f"fit_charges.py: {error}; install python3-scipy", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
