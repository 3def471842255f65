"""What a setting gets done in an hour, and how much sooner more threads reach the same quality."""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, geometric_mean

from .curves import Curve
from .scores import Scored, by_setting, in_common

SHARES_OF_TIME = (0.25, 0.5, 1)


class Setting:
    """The finished runs of a configuration with one thread count and one time limit."""

    def __init__(self, scores: list[Scored]) -> None:
        self.scores = scores
        run = scores[0].run
        self.name, self.configuration = run.setting, run.configuration
        self.threads, self.seconds = run.threads, run.seconds

    @cached_property
    def curve(self) -> Curve:
        return Curve(self.scores)

    def curve_of(self, scores: list[Scored]) -> Curve:
        """Of some of its runs."""
        return self.curve if len(scores) == len(self.scores) else Curve(scores)

    def tasks_an_hour(self, limit: float = math.inf) -> float | None:
        """Had the runs been stopped at `limit`. None if the machine's split is unknown or no time is used."""
        machine_seconds = 0.0
        for scored in self.scores:
            if not scored.result.runs_at_once:
                return None
            machine_seconds += scored.result.wall_seconds_until(limit) / scored.result.runs_at_once
        return 3600 * len(self.scores) / machine_seconds if machine_seconds else None

    def cpu_seconds_a_task(self, limit: float = math.inf) -> float:
        """Takes a run's cores to be equally busy throughout."""
        return fmean(scored.result.cores_busy * scored.result.wall_seconds_until(limit)
                     for scored in self.scores)


def settings_of(scores: list[Scored]) -> list[Setting]:
    return [Setting(group) for group in by_setting(scores).values()]


@dataclass(frozen=True)
class SpeedUp:
    factor: float
    is_lower_bound: bool

    def __str__(self) -> str:
        return f"{'at least ' * self.is_lower_bound}{self.factor:.2f}"


def speed_up(setting: Setting, settings: list[Setting]) -> SpeedUp | None:
    """Time to equal quality, against the longest runs of the configuration with its fewest threads."""
    base = min((other for other in settings if other.configuration == setting.configuration),
               key=lambda other: (other.threads, -other.seconds))
    ours, theirs = in_common(setting.scores, base.scores)
    if setting.threads == base.threads or not ours:
        return None
    curve, base_curve = setting.curve_of(ours), base.curve_of(theirs)
    ratios, is_lower_bound = [], False
    for share in SHARES_OF_TIME:
        moment = share * setting.seconds
        # The end counts a plan that is written on stopping.
        quality = curve.at(moment if share < 1 else math.inf)
        # Not the moment itself, which would count time after the last gain against the setting.
        needed, base_needed = curve.time_to(quality), base_curve.time_to(quality)
        if base_needed is None:
            ratios.append(base.seconds / moment)
            is_lower_bound = True
        elif needed and base_needed:
            ratios.append(base_needed / needed)
    return SpeedUp(geometric_mean(ratios), is_lower_bound) if ratios else None
