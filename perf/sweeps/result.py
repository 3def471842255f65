"""What one run came to."""

from dataclasses import asdict, dataclass
from pathlib import Path

from .files import UsageError, read_json, write_json
from .sweep import Run, Sweep

RESULT = "result.json"


@dataclass
class Result:
    status: str  # "ok", "invalid" or "failed".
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

    def cost_at(self, seconds: float = float("inf")) -> float | None:
        plans = [(self.input_seconds, self.input_cost), *self.improvements]
        return min((cost for when, cost in plans if cost is not None and when <= seconds), default=None)

    @property
    def cores_busy(self) -> float:
        return self.cpu_seconds / self.wall_seconds

    @property
    def expansions_per_second(self) -> float | None:
        return None if self.expansions is None else self.expansions / self.wall_seconds

    def save(self, folder: Path) -> None:
        write_json(folder / RESULT, asdict(self))


def is_done(sweep: Sweep, run: Run) -> bool:
    return (sweep.folder_of(run) / RESULT).exists()


def load_result(sweep: Sweep, run: Run) -> Result:
    path = sweep.folder_of(run) / RESULT
    try:
        return Result(**read_json(path))
    except TypeError as error:
        raise UsageError(f"{path}: not the result of a run: {error}") from error
