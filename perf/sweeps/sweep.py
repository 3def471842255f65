"""A sweep is a list of runs, and a folder that holds their definition and results."""

import hashlib
import itertools
import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from .files import UsageError, read_json, write_json
from .provenance import digest_of
from .tasks import Task

DEFINITION = "sweep.json"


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

    def runs(self) -> list[Run]:
        """Runs that are compared come one after another, so a drift in the machine's speed hits all alike."""
        grid = itertools.product(self.seeds, self.tasks, self.seconds, self.threads, self.configurations)
        return [Run(task, configuration, threads, seconds, seed)
                for seed, task, seconds, threads, configuration in grid]

    def folder_of(self, run: Run) -> Path:
        return self.folder / "runs" / run.key

    def check_binary(self) -> None:
        if digest_of(self.binary) != self.binary_digest:
            raise UsageError(f"{self.binary} is not the build that the sweep in {self.folder} began with: "
                             "put that one back, or use a new folder")

    def save(self) -> None:
        if (self.folder / DEFINITION).exists():
            if load_sweep(self.folder).binary_digest != self.binary_digest:
                raise UsageError(f"{self.folder} holds a sweep of another build than {self.binary}: "
                                 "use a new folder")
        elif self.folder.exists() and any(self.folder.iterdir()):
            raise UsageError(f"{self.folder} holds other files than a sweep: use a new folder")
        self.folder.mkdir(parents=True, exist_ok=True)
        definition = asdict(self)
        del definition["folder"]
        write_json(self.folder / DEFINITION, definition)


def load_sweep(folder: Path) -> Sweep:
    path = folder / DEFINITION
    fields = read_json(path)
    try:
        fields["tasks"] = [Task(**task) for task in fields["tasks"]]
        fields["configurations"] = [Configuration(**entry) for entry in fields["configurations"]]
        return Sweep(folder.resolve(), **fields)
    except (KeyError, TypeError) as error:
        raise UsageError(f"{path}: not the definition of a sweep: {error}") from error
