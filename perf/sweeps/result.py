"""What one run came to."""

import itertools
import math
from array import array
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Iterator

from .files import write_json
from .records import read_record
from .sweep import Run, Sweep

RESULT = "result.json"
STATUSES = ("ok", "invalid", "failed")


@dataclass
class Result:
    status: str
    reason: str
    input_cost: float | None
    improvements: list[tuple[float, float]]  # Seconds and cost.
    wall_seconds: float
    cpu_seconds: float
    peak_memory_bytes: int
    host: str
    machine: str
    commit: str
    started: str
    # Only bdpo2-par tells these.
    optimal: bool = False
    expansions: int | None = None
    setup_seconds: float | None = None
    serial_share: float | None = None
    input_seconds: float = 0  # When an earlier sweep had found the input plan.
    runs_at_once: int | None = None  # How the machine was split; unknown under Slurm.

    def __post_init__(self) -> None:
        if self.status not in STATUSES:
            raise ValueError(f"'status' is none of {', '.join(STATUSES)}")
        if self.wall_seconds <= 0:
            raise ValueError("'wall_seconds' is not positive")

    def wall_seconds_until(self, limit: float) -> float:
        return min(max(limit - self.input_seconds, 0), self.wall_seconds)

    @property
    def cores_busy(self) -> float:
        return self.cpu_seconds / self.wall_seconds

    @property
    def expansions_per_second(self) -> float | None:
        return None if self.expansions is None else self.expansions / self.wall_seconds

    def save(self, folder: Path) -> None:
        write_json(folder / RESULT, asdict(self))


class History:
    """When a run had a plan of which cost. It is packed, since a report holds millions of these pairs."""

    def __init__(self, result: Result) -> None:
        given = [] if result.input_cost is None else [(result.input_seconds, result.input_cost)]
        self._numbers = array("d", itertools.chain(*given, *result.improvements))

    def __iter__(self) -> Iterator[tuple[float, float]]:
        """From the input on. A plan may cost no less than the one before."""
        return zip(self._numbers[::2], self._numbers[1::2])

    def cost_at(self, seconds: float = math.inf) -> float | None:
        return min((cost for when, cost in self if when <= seconds), default=None)


def is_done(sweep: Sweep, run: Run) -> bool:
    return (sweep.folder_of(run) / RESULT).exists()


def load_result(folder: Path) -> Result:
    return read_record(Result, folder / RESULT, "delete it, and the sweep's command repeats that run alone")
