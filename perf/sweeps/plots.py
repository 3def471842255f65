"""Draws quality over time, the use of the machine, and comparisons task by task."""

import importlib
import math
from pathlib import Path
from typing import Any

from .comparison import Comparison
from .throughput import Setting, speed_up

# The time axis is logarithmic, and spans this many powers of ten below the longest limit.
DECADES = 3
SAMPLES = 200
# Each of these takes a pass over the runs.
THROUGHPUT_SAMPLES = 40
QUALITY_LABEL = "mean quality (reference cost / cost)"
PANEL_INCHES = 4.5
PANELS_A_ROW = 3
MARKS = {"win": ("^", "tab:blue"), "tie": ("o", "grey"), "loss": ("v", "tab:orange")}


def draw_plots(folder: Path, settings: list[Setting], comparisons: list[Comparison]) -> None:
    """Raises ImportError without matplotlib, which nothing else needs."""
    new_figure = importlib.import_module("matplotlib.figure").Figure
    figure = new_figure(figsize=(7, PANEL_INCHES), constrained_layout=True)
    _draw_quality(figure.subplots(), settings)
    figure.savefig(folder / "quality.svg")

    figure = new_figure(figsize=(11, PANEL_INCHES), constrained_layout=True)
    throughput, gain = figure.subplots(1, 2)
    _draw_throughput(throughput, settings)
    _draw_speed_up(gain, settings)
    figure.savefig(folder / "scaling.svg")

    if comparisons:
        columns, rows = min(len(comparisons), PANELS_A_ROW), math.ceil(len(comparisons) / PANELS_A_ROW)
        figure = new_figure(figsize=(PANEL_INCHES * columns, PANEL_INCHES * rows), constrained_layout=True)
        for place, comparison in enumerate(comparisons, 1):
            _draw_comparison(figure.add_subplot(rows, columns, place), comparison)
        figure.savefig(folder / "comparison.svg")


def _spaced(first: float, limit: float, count: int) -> list[float]:
    return [first * (limit / first) ** (index / count) for index in range(count)]


def _finish(axes: Any, instead: str = "") -> None:
    axes.grid(alpha=0.3)
    if axes.get_legend_handles_labels()[0]:
        axes.legend()
    else:
        axes.text(0.5, 0.5, instead, ha="center", transform=axes.transAxes)


def _draw_quality(axes: Any, settings: list[Setting]) -> None:
    first = max(setting.seconds for setting in settings) / 10**DECADES
    for setting in settings:
        times = _spaced(min(first, setting.seconds), setting.seconds, SAMPLES)
        # The last point is the table's figure, which counts a plan written on stopping.
        axes.step([*times, setting.seconds], [*map(setting.curve.at, times), setting.curve.at()],
                  where="post", label=setting.name)
    axes.set(xscale="log", xlabel="seconds a task", ylabel=QUALITY_LABEL)
    _finish(axes)


def _draw_throughput(axes: Any, settings: list[Setting]) -> None:
    for setting in settings:
        if setting.tasks_an_hour():
            times = [*_spaced(setting.seconds / 100, setting.seconds, THROUGHPUT_SAMPLES), math.inf]
            axes.plot([setting.tasks_an_hour(limit) or math.nan for limit in times],
                      list(map(setting.curve.at, times)), marker="o", markevery=[-1], label=setting.name)
    axes.set(xscale="log", xlabel="tasks an hour, as the runs are stopped earlier", ylabel=QUALITY_LABEL)
    _finish(axes, "the number of runs at once is not known")


def _draw_speed_up(axes: Any, settings: list[Setting]) -> None:
    counts = sorted({setting.threads for setting in settings})
    for name in dict.fromkeys(setting.configuration.name for setting in settings):
        # The shortest runs of each thread count are those that the base is likeliest to catch up with.
        shortest = {setting.threads: setting for setting in sorted(settings, key=lambda each: -each.seconds)
                    if setting.configuration.name == name}
        gains = {threads: gain for threads in sorted(shortest)
                 if (gain := speed_up(shortest[threads], settings))}
        if gains:
            axes.plot([min(shortest), *gains], [1, *(gain.factor for gain in gains.values())], marker="o",
                      label=name)
        for threads, gain in gains.items():
            if gain.is_lower_bound:
                axes.annotate("at least", (threads, gain.factor), xytext=(-4, 4), textcoords="offset points",
                              ha="right")
    if axes.lines:
        axes.plot(counts, [count / counts[0] for count in counts], ":", color="grey", label="linear")
    axes.set(xlabel="threads", xticks=counts, ylabel="speed-up, as time to equal quality", ylim=(0, None))
    _finish(axes, "no thread counts to compare")


def _draw_comparison(axes: Any, comparison: Comparison) -> None:
    for outcome, (marker, colour) in MARKS.items():
        pairs = [pair for pair in comparison.pairs if pair.outcome == outcome]
        axes.plot([pair.baseline_quality for pair in pairs], [pair.quality for pair in pairs], marker,
                  color=colour, alpha=0.6, label=f"{outcome}: {len(pairs)}")
    limits = [*axes.get_xlim(), *axes.get_ylim()]
    span = min(limits), max(limits)
    axes.plot(span, span, ":", color="grey")
    axes.set(xlim=span, ylim=span, xlabel=f"quality with {comparison.baseline}",
             ylabel=f"quality with {comparison.setting}")
    _finish(axes)
