"""The mean quality of some runs as a function of time."""

import itertools
import math
from array import array
from bisect import bisect_left, bisect_right
from collections import defaultdict

from .scores import Scored

# Means that differ only by the order in which their gains were summed are equal.
ROUNDING = 1e-9


class Curve:
    def __init__(self, group: list[Scored]) -> None:
        gains: defaultdict[float, float] = defaultdict(float, {0: 0})
        for scored in group:
            best = 0.0
            for seconds, cost in scored.history:
                quality = scored.quality_of(cost)
                if quality > best:
                    gains[seconds] += quality - best
                    best = quality
        self._times = array("d", sorted(gains))
        self._qualities = array("d", itertools.accumulate(gains[when] / len(group) for when in self._times))

    def at(self, seconds: float = math.inf) -> float:
        return self._qualities[bisect_right(self._times, seconds) - 1]

    def time_to(self, quality: float) -> float | None:
        """None if the mean never gets there."""
        index = bisect_left(self._qualities, quality - ROUNDING)
        return self._times[index] if index < len(self._times) else None
