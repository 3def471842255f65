"""Compares settings with a baseline, task by task."""

import importlib
import math
from dataclasses import dataclass
from statistics import fmean, stdev

from .files import UsageError
from .scores import Scored, compare_costs, group_by, in_common
from .sweep import Run
from .throughput import Setting

CONFIDENCE = 0.95
OUTCOMES = {1: "win", 0: "tie", -1: "loss"}


@dataclass(frozen=True)
class TaskPair:
    """Means over the seeds that both sides have run. A cost is infinite if one of them has no plan."""
    task: str
    cost: float
    baseline_cost: float
    quality: float
    baseline_quality: float

    @property
    def difference(self) -> float:
        return self.quality - self.baseline_quality

    @property
    def outcome(self) -> str:
        by_quality = compare_costs(self.quality, self.baseline_quality)
        return OUTCOMES[by_quality or compare_costs(self.baseline_cost, self.cost)]


@dataclass(frozen=True)
class Comparison:
    setting: str
    baseline: str
    pairs: list[TaskPair]

    @property
    def difference(self) -> float:
        return fmean(pair.difference for pair in self.pairs)

    def count(self, outcome: str) -> int:
        return sum(pair.outcome == outcome for pair in self.pairs)

    def interval(self) -> tuple[float, float] | None:
        """Student's, with a task as one sample: its seeds are not independent. Needs SciPy."""
        count = len(self.pairs)
        if count < 2:
            return None
        # scipy.stats has the same quantile, and takes several times as long to load.
        quantile = float(importlib.import_module("scipy.special").stdtrit(count - 1, (1 + CONFIDENCE) / 2))
        margin = quantile * stdev(pair.difference for pair in self.pairs) / math.sqrt(count)
        return self.difference - margin, self.difference + margin


def check_baseline(baseline: str | None, runs: list[Run]) -> None:
    names = dict.fromkeys(run.configuration.name for run in runs)
    if baseline is not None and baseline not in names and not any(run.setting == baseline for run in runs):
        raise UsageError(f"--baseline: '{baseline}' is neither a configuration ({', '.join(names)}) "
                         f"nor a setting such as '{runs[0].setting}'")


def compare(settings: list[Setting], baseline: str) -> list[Comparison]:
    """A setting is the baseline of all others; a configuration, of those with the same threads and time."""
    def is_baseline(base: Setting, setting: Setting) -> bool:
        is_alike = (base.threads, base.seconds) == (setting.threads, setting.seconds)
        return base.name == baseline or (base.configuration.name == baseline and is_alike)

    comparisons = (Comparison(setting.name, base.name, _pairs(setting.scores, base.scores))
                   for setting in settings for base in settings
                   if base is not setting and is_baseline(base, setting))
    return [comparison for comparison in comparisons if comparison.pairs]


def _pairs(scores: list[Scored], baseline: list[Scored]) -> list[TaskPair]:
    ours, theirs = (group_by(side, lambda run: run.task.identity) for side in in_common(scores, baseline))
    return [TaskPair(seeds[0].run.task.name,
                     *(fmean(scored.cost for scored in side) for side in (seeds, theirs[task])),
                     *(fmean(scored.quality() for scored in side) for side in (seeds, theirs[task])))
            for task, seeds in ours.items()]
