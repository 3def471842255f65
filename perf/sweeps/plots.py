"""Draws quality over time, and throughput and speed-up by thread count."""

import importlib
from pathlib import Path
from typing import Any

from .scores import Scored, by_setting, geometric_mean, group_by, mean, speed_up

# The time axis is logarithmic, and spans this many powers of ten below the longest limit.
DECADES = 3
SAMPLES = 200
HEADROOM = 1.05


def draw_plots(folder: Path, scores: list[Scored]) -> None:
    """Raises ImportError without matplotlib, which nothing else needs."""
    new_figure = importlib.import_module("matplotlib.figure").Figure
    figure = new_figure(figsize=(7, 4.5), constrained_layout=True)
    _draw_quality(figure.subplots(), scores)
    figure.savefig(folder / "quality.svg")

    counted = [scored for scored in scores if scored.result.expansions]
    if counted:
        figure = new_figure(figsize=(10, 4.5), constrained_layout=True)
        throughput, gain = figure.subplots(1, 2)
        _draw_scaling(throughput, gain, counted)
        figure.savefig(folder / "scaling.svg")


def _draw_quality(axes: Any, scores: list[Scored]) -> None:
    first = max(scored.run.seconds for scored in scores) / 10**DECADES
    for name, group in by_setting(scores).items():
        limit = group[0].run.seconds
        times = [first * (limit / first) ** (index / SAMPLES) for index in range(SAMPLES)]
        qualities = [mean(scored.quality(seconds) for scored in group) for seconds in times]
        # The last point is the table's figure, which counts a plan written on stopping.
        final = mean(scored.quality() for scored in group)
        axes.step([*times, limit], [*qualities, final], where="post", label=name)
    axes.set(xscale="log", xlabel="seconds a task", ylabel="mean quality (reference cost / cost)")
    axes.grid(alpha=0.3)
    axes.legend()


def _draw_scaling(throughput: Any, gain: Any, scores: list[Scored]) -> None:
    for name, line in group_by(scores, lambda run: f"{run.configuration.name} -t {run.seconds:g}").items():
        groups = sorted(by_setting(line).values(), key=lambda group: group[0].run.threads)
        threads = [group[0].run.threads for group in groups]
        rates = [geometric_mean(scored.result.expansions_per_second for scored in group) for group in groups]
        throughput.plot(threads, rates, marker="o", label=name)
        gain.plot(threads, [speed_up(group, scores) for group in groups], marker="o", label=name)
    counts = sorted({scored.run.threads for scored in scores})
    gain.plot(counts, [count / counts[0] for count in counts], ":", color="grey", label="linear")
    for axes, label in ((throughput, "expansions a second"), (gain, f"speed-up over -j {counts[0]}")):
        axes.set(xlabel="threads", xticks=counts, ylabel=label, ylim=(0, HEADROOM * axes.get_ylim()[1]))
        axes.grid(alpha=0.3)
        axes.legend()
