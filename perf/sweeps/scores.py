"""Scores the finished runs of a sweep."""

import math
import statistics
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Callable, Iterable, TypeVar

from .finished import finished_runs
from .result import History, Result, load_result
from .sweep import Run, Sweep

BEST_KNOWN = "best_known"

Key = TypeVar("Key")


@dataclass(frozen=True)
class Scored:
    folder: Path
    run: Run
    result: Result  # Without its improvements.
    history: History
    reference: float | None  # The cost that has quality 1.

    @cached_property
    def cost(self) -> float:
        """Infinite with no plan."""
        cost = self.history.cost_at()
        return math.inf if cost is None else cost

    @property
    def best_known(self) -> float | None:
        return self.run.task.figures.get(BEST_KNOWN)

    @property
    def beats_best_known(self) -> bool:
        return self.best_known is not None and compare_costs(self.cost, self.best_known) < 0

    def quality_of(self, cost: float | None) -> float:
        if cost is None or cost == math.inf or self.reference is None:
            return 0
        # Negative costs are gains, of which more is better.
        if self.reference < 0:
            return max(cost / self.reference, 0)
        return self.reference / cost if cost > 0 else 1

    def quality(self) -> float:
        return self.quality_of(self.cost)


def compare_costs(ours: float, theirs: float) -> int:
    """-1, 0 or 1. Sums of fractional costs that differ only by rounding are equal."""
    if math.isclose(ours, theirs, rel_tol=1e-12):
        return 0
    return -1 if ours < theirs else 1


def score(sweep: Sweep) -> list[Scored]:
    finished = []
    least: dict[str, float] = {}
    for folder, run in finished_runs(sweep).items():
        result = load_result(folder)
        history = History(result)
        result.improvements.clear()
        finished.append((folder, run, result, history))
        if (cost := history.cost_at()) is not None:
            least[run.task.problem] = min(cost, least.get(run.task.problem, cost))
    return [Scored(folder, run, result, history,
                   run.task.figures.get(BEST_KNOWN, least.get(run.task.problem)))
            for folder, run, result, history in finished]


def group_by(scores: list[Scored], key: Callable[[Run], Key]) -> dict[Key, list[Scored]]:
    groups = defaultdict(list)
    for scored in scores:
        groups[key(scored.run)].append(scored)
    return dict(groups)


def in_common(first: list[Scored], second: list[Scored]) -> tuple[list[Scored], list[Scored]]:
    """The runs of each side whose task and seed the other side has too."""
    ours, theirs = ({(scored.run.task.identity, scored.run.seed): scored for scored in side}
                    for side in (first, second))
    common = [key for key in ours if key in theirs]
    return [ours[key] for key in common], [theirs[key] for key in common]


def by_setting(scores: list[Scored]) -> dict[str, list[Scored]]:
    return group_by(scores, lambda run: run.setting)


def mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.fmean(known) if known else None


def geometric_mean(values: Iterable[float | None]) -> float | None:
    positive = [value for value in values if value and value > 0]
    return statistics.geometric_mean(positive) if positive else None
