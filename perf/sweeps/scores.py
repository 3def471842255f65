"""Scores the finished runs of a sweep."""

import math
import statistics
from collections import defaultdict
from dataclasses import dataclass
from typing import Callable, Iterable

from .result import Result, is_done, load_result
from .sweep import Run, Sweep

BEST_KNOWN = "best_known"


@dataclass(frozen=True)
class Scored:
    run: Run
    result: Result
    reference: float | None  # The cost that has quality 1.

    @property
    def cost(self) -> float:
        """Infinite with no plan."""
        cost = self.result.cost_at()
        return math.inf if cost is None else cost

    @property
    def best_known(self) -> float | None:
        return self.run.task.figures.get(BEST_KNOWN)

    @property
    def beats_best_known(self) -> bool:
        return self.best_known is not None and compare_costs(self.cost, self.best_known) < 0

    def quality_of(self, cost: float | None) -> float:
        if cost is None or self.reference is None:
            return 0
        return self.reference / cost if cost else 1

    def quality(self, seconds: float = math.inf) -> float:
        return self.quality_of(self.result.cost_at(seconds))


def compare_costs(ours: float, theirs: float) -> int:
    """-1, 0 or 1. Sums of fractional costs that differ only by rounding are equal."""
    if math.isclose(ours, theirs, rel_tol=1e-12):
        return 0
    return -1 if ours < theirs else 1


def score(sweep: Sweep) -> list[Scored]:
    finished = [(run, load_result(sweep, run)) for run in sweep.runs() if is_done(sweep, run)]
    least: dict[str, float] = {}
    for run, result in finished:
        if (cost := result.cost_at()) is not None:
            least[run.task.problem] = min(cost, least.get(run.task.problem, cost))
    return [Scored(run, result, run.task.figures.get(BEST_KNOWN, least.get(run.task.problem)))
            for run, result in finished]


def group_by(scores: list[Scored], key: Callable[[Run], str]) -> dict[str, list[Scored]]:
    groups = defaultdict(list)
    for scored in scores:
        groups[key(scored.run)].append(scored)
    return dict(groups)


def by_setting(scores: list[Scored]) -> dict[str, list[Scored]]:
    return group_by(scores, lambda run: run.setting)


def mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.fmean(known) if known else None


def geometric_mean(values: Iterable[float | None]) -> float | None:
    positive = [value for value in values if value]
    return statistics.geometric_mean(positive) if positive else None


def speed_up(group: list[Scored], scores: list[Scored]) -> float | None:
    """Expansions a second, against the same runs with the sweep's fewest threads."""
    def identity(run: Run) -> tuple[str, str | None, str, float, int]:
        return run.task.problem, run.task.plan, run.configuration.name, run.seconds, run.seed

    fewest = min(scored.run.threads for scored in scores)
    base = {identity(scored.run): scored.result.expansions_per_second
            for scored in scores if scored.run.threads == fewest}
    pairs = ((scored.result.expansions_per_second, base.get(identity(scored.run))) for scored in group)
    return geometric_mean(rate / base_rate for rate, base_rate in pairs if rate and base_rate)
