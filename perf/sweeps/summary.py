"""The tables of summary.md."""

from argparse import Namespace
from math import inf
from statistics import fmean

from .comparison import CONFIDENCE, Comparison, TaskPair
from .files import warn
from .markdown import Row, escape, number, table
from .new_bests import FOLDER, NewBest
from .scores import BEST_KNOWN, Scored, by_setting, compare_costs, geometric_mean, group_by, mean
from .throughput import Setting, speed_up

LARGEST_DIFFERENCES = 10


def summary(scores: list[Scored], unfinished: int, settings: list[Setting], comparisons: list[Comparison],
            bests: list[NewBest], options: Namespace) -> str:
    domains = sorted(group_by(scores, lambda run: run.task.family).items())
    origins = sorted({(scored.result.machine, scored.result.commit) for scored in scores})
    rival = options.rival
    return "\n".join([
        f"{len(scores)} of {len(scores) + unfinished} runs are finished, on:\n",
        "".join(f"- {escape(machine)}; build {escape(commit)}\n" for machine, commit in origins),
        "## Quality\n",
        table([_quality_row(setting, options.at, rival) for setting in settings]),
        *(_comparison_sections(comparisons) if comparisons else []),
        "## Throughput\n",
        table([{"setting": setting.name, **_throughput_row(setting, settings)} for setting in settings]),
        "## Time to quality\n",
        table([{"setting": setting.name, **_time_to_quality_row(setting, quality)}
               for quality in options.quality or [_common_quality(settings)] for setting in settings]),
        "## Quality by domain\n",
        table([{"domain": name, **_domain_row(group, rival)} for name, group in [*domains, ("all", scores)]]),
        *(_new_bests_section(bests) if bests else []),
    ])


def _comparison_sections(comparisons: list[Comparison]) -> list[str]:
    rows = [{"setting": each.setting, "baseline": each.baseline, "wins": str(each.count("win")),
             "ties": str(each.count("tie")), "losses": str(each.count("loss")),
             "difference": f"{each.difference:+.3f}"} for each in comparisons]
    try:
        rows = [{**row, **_interval_cells(comparison)} for row, comparison in zip(rows, comparisons)]
    except ImportError as error:
        warn(f"no confidence intervals ({error}); install SciPy")
    sections = ["## Comparison\n", table(rows)]
    if largest := [row for comparison in comparisons for row in _largest_differences(comparison)]:
        sections += ["## Largest differences\n", table(largest), "`comparison.csv` has every task.\n"]
    return sections


def _interval_cells(comparison: Comparison) -> Row:
    heading = f"{CONFIDENCE:.0%} interval"
    if not (interval := comparison.interval()):
        return {heading: "", "verdict": "too few tasks"}
    low, high = interval
    return {heading: f"{low:+.3f} to {high:+.3f}",
            "verdict": "better" if low > 0 else "worse" if high < 0 else "within noise"}


def _largest_differences(comparison: Comparison) -> list[Row]:
    def row(pair: TaskPair) -> Row:
        cost, baseline_cost = ("no plan" if cost == inf else f"{round(cost, 6):.15g}"
                               for cost in (pair.cost, pair.baseline_cost))
        return {"task": pair.task, "setting": comparison.setting, "cost": cost,
                "baseline cost": baseline_cost, "difference": f"{pair.difference:+.3f}"}

    unequal = [pair for pair in comparison.pairs if pair.outcome != "tie"]
    largest = sorted(unequal, key=lambda pair: -abs(pair.difference))[:LARGEST_DIFFERENCES]
    return [row(pair) for pair in sorted(largest, key=lambda pair: -pair.difference)]


def _new_bests_section(bests: list[NewBest]) -> list[str]:
    rows = [{"task": best.run.task.name, "best known": number(best.best_known, ".15g"),
             "input": number(best.input_cost, ".15g"), "cost": number(best.cost, ".15g"),
             "setting": best.run.setting, "seed": str(best.run.seed),
             "file": "" if best.file else "not collected"} for best in bests]
    return ["## Plans that beat the best known\n", table(rows), f"Their files are in `{FOLDER}/`.\n"]


def _baselines(group: list[Scored], rival: str) -> Row:
    rival_qualities = (scored.quality_of(scored.run.task.figures[rival])
                       for scored in group if rival in scored.run.task.figures)
    return {"tasks": str(len({scored.run.task.problem for scored in group})),
            "input": _input_quality(group), rival: number(mean(rival_qualities), ".3f")}


def _input_quality(group: list[Scored]) -> str:
    qualities = [scored.quality_of(scored.result.input_cost) for scored in group
                 if scored.result.input_cost is not None]
    if not qualities:
        return "none"
    share = f" ({len(qualities)} of {len(group)} runs)" if len(qualities) < len(group) else ""
    return f"{fmean(qualities):.3f}{share}"


def _quality_row(setting: Setting, times: list[float], rival: str) -> Row:
    group = setting.scores
    row = {"setting": setting.name, **_baselines(group, rival)}
    for seconds in times:
        if seconds <= setting.seconds:
            row[f"at {seconds:g} s"] = f"{setting.curve.at(seconds):.3f}"
    return {**row,
            "final": number(mean(scored.quality() for scored in group), ".3f"),
            **_spread_over_seeds(group),
            **_against_best_known(group),
            "no plan": str(sum(scored.cost == inf for scored in group)),
            **_against_rival(group, rival),
            "optimal": str(sum(scored.result.optimal for scored in group)),
            "invalid": str(sum(scored.result.status == "invalid" for scored in group)),
            "failed": str(sum(scored.result.status == "failed" for scored in group))}


def _spread_over_seeds(group: list[Scored]) -> Row:
    """Only seeds that have run on every task count, as their means are the ones that can be compared."""
    task_count = len({(scored.run.task.problem, scored.run.task.plan) for scored in group})
    means = [fmean(scored.quality() for scored in runs)
             for runs in group_by(group, lambda run: str(run.seed)).values() if len(runs) == task_count]
    return {"worst seed": f"{min(means):.3f}", "best seed": f"{max(means):.3f}"} if len(means) > 1 else {}


def _compare_tasks(group: list[Scored], figure: str) -> list[int]:
    """A task's cost is the mean over its seeds, and is infinite if one of them has no plan."""
    return [compare_costs(fmean(scored.cost for scored in seeds), seeds[0].run.task.figures[figure])
            for seeds in group_by(group, lambda run: run.task.problem).values()
            if figure in seeds[0].run.task.figures]


def _against_best_known(group: list[Scored]) -> Row:
    if not (signs := _compare_tasks(group, BEST_KNOWN)):
        return {}
    return {"capped": number(mean(min(scored.quality(), 1) for scored in group), ".3f"),
            "better": str(signs.count(-1)), "equal": str(signs.count(0)), "worse": str(signs.count(1)),
            "under best known": str(sum(scored.beats_best_known for scored in group))}


def _against_rival(group: list[Scored], rival: str) -> Row:
    if not (signs := _compare_tasks(group, rival)):
        return {}
    return {f"ahead of {rival}": str(signs.count(-1)), f"behind {rival}": str(signs.count(1))}


def _throughput_row(setting: Setting, settings: list[Setting]) -> Row:
    results = [scored.result for scored in setting.scores]
    set_ups = [result.setup_seconds for result in results if result.setup_seconds is not None]
    cores = sum(result.cpu_seconds for result in results) / sum(result.wall_seconds for result in results)
    return {
        "runs at once": ", ".join(map(str, sorted({result.runs_at_once or 0 for result in results} - {0}))),
        **_price_cells(setting, inf),
        "speed-up": str(speed_up(setting, settings) or ""),
        "cores busy": f"{cores:.2f}",
        "expansions/s": number(geometric_mean(result.expansions_per_second for result in results), ",.0f"),
        "serial share": number(mean(result.serial_share for result in results), ".2%"),
        "set-up s": number(geometric_mean(set_ups), ".3f"),
        "longest set-up s": number(max(set_ups, default=None), ".3f"),
        "peak MiB": f"{max(result.peak_memory_bytes for result in results) / 2**20:,.0f}"}


def _price_cells(setting: Setting, limit: float) -> Row:
    tasks = setting.tasks_an_hour(limit)
    return {"tasks/hour": number(tasks, ",.0f" if tasks and tasks >= 100 else ".1f"),
            "CPU s/task": f"{setting.cpu_seconds_a_task(limit):,.2f}"}


def _common_quality(settings: list[Setting]) -> float:
    """The highest that every setting of bdpo2-par reaches. A weak peer would make that trivial."""
    own = [setting for setting in settings if not setting.configuration.is_peer]
    return min(setting.curve.at() for setting in own or settings)


def _time_to_quality_row(setting: Setting, quality: float) -> Row:
    seconds = setting.curve.time_to(quality)
    if seconds is None:
        return {"quality": f"{quality:.3f}", "seconds": "not reached"}
    return {"quality": f"{quality:.3f}", "seconds": f"{seconds:,.3f}", **_price_cells(setting, seconds)}


def _domain_row(group: list[Scored], rival: str) -> Row:
    return {**_baselines(group, rival),
            **{name: number(mean(scored.quality() for scored in runs), ".3f")
               for name, runs in by_setting(group).items()}}
