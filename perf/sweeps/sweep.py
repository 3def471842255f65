"""A sweep is a list of runs, and a folder that holds their definition and results."""

import hashlib
import itertools
import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from .files import UsageError, write_json
from .provenance import digest_of
from .records import read_record
from .tasks import Task

DEFINITION = "sweep.json"
LOCK = "lock"
RUNS = "runs"


@dataclass(frozen=True)
class Configuration:
    name: str
    words: list[str]  # Options of bdpo2-par, or the whole command line of a peer.
    is_peer: bool = False


@dataclass(frozen=True)
class Run:
    task: Task
    configuration: Configuration
    threads: int
    seconds: float
    seed: int

    def __post_init__(self) -> None:
        if self.threads < 1 or self.seconds <= 0:
            raise ValueError("threads and seconds must be positive")

    @property
    def setting(self) -> str:
        return f"{self.configuration.name} -j {self.threads} -t {self.seconds:g}"

    @property
    def own_seconds(self) -> float:
        """What the input plan has left of the time limit."""
        return self.seconds - self.task.plan_seconds

    @property
    def key(self) -> str:
        """Differs whenever the command does, so that no result is taken for another run's."""
        identity = [self.task.domain, self.task.problem, self.task.plan, asdict(self.configuration),
                    self.threads, self.seconds, self.seed]
        if self.task.plan_seconds:
            identity.append(self.task.plan_seconds)
        readable = re.sub(r"[^A-Za-z0-9]+", "-", f"{self.task.name[-80:]} {self.setting[-80:]} {self.seed}")
        return f"{readable.strip('-')}-{hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:10]}"


@dataclass(frozen=True)
class Sweep:
    folder: Path
    binary: str
    binary_digest: str
    tasks: list[Task]
    configurations: list[Configuration]
    threads: list[int]
    seconds: list[float]
    seeds: list[int]
    equal_cpu: bool = False  # The time limits are those of the most threads, and fewer get longer.

    def __post_init__(self) -> None:
        if not self.runs():
            raise ValueError("it defines no run")

    def runs(self) -> list[Run]:
        """Runs that are compared come one after another, so a drift in the machine's speed hits all alike."""
        grid = itertools.product(self.seeds, self.tasks, self.seconds, self.threads, self.configurations)
        return [Run(task, configuration, threads, self._limit(seconds, threads), seed)
                for seed, task, seconds, threads, configuration in grid]

    def _limit(self, seconds: float, threads: int) -> float:
        return seconds * (max(self.threads) / threads) if self.equal_cpu and threads else seconds

    def folder_of(self, run: Run) -> Path:
        return self.folder / RUNS / run.key

    def check_binary(self) -> None:
        if digest_of(self.binary) != self.binary_digest:
            raise UsageError(f"{self.binary} is not the build that the sweep in {self.folder} began with: "
                             "put that one back, or use a new folder")

    def save(self) -> None:
        definition = asdict(self)
        del definition["folder"]
        write_json(self.folder / DEFINITION, definition)


def load_sweep(folder: Path) -> Sweep:
    if not (folder / DEFINITION).exists():
        raise UsageError(f"{folder / DEFINITION} is missing: if a sweep is there, give its command again")
    return read_record(Sweep, folder / DEFINITION, "delete it and give the sweep's command again, "
                       "which keeps the finished runs", folder=folder.resolve())
