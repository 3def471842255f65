"""The tables of summary.md."""

from math import inf
from statistics import fmean

from .markdown import Row, escape, number, table
from .new_bests import FOLDER, NewBest
from .scores import BEST_KNOWN, Scored, by_setting, compare_costs, geometric_mean, group_by, mean, speed_up


def summary(scores: list[Scored], run_count: int, times: list[float], rival: str,
            bests: list[NewBest]) -> str:
    settings = by_setting(scores).items()
    domains = sorted(group_by(scores, lambda run: run.task.family).items())
    origins = sorted({f"- {escape(scored.result.machine)}; commit {escape(scored.result.commit)}\n"
                      for scored in scores})
    return "\n".join([
        f"{len(scores)} of {run_count} runs are finished, on:\n",
        "".join(origins),
        "## Quality\n",
        table([{"setting": name, **_quality_row(group, times, rival)} for name, group in settings]),
        "## Throughput\n",
        table([{"setting": name, **_throughput_row(group, scores)} for name, group in settings]),
        "## Quality by domain\n",
        table([{"domain": name, **_domain_row(group, rival)} for name, group in [*domains, ("all", scores)]]),
        *(_new_bests_section(bests) if bests else []),
    ])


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
            "input": number(mean(scored.quality_of(scored.result.input_cost) for scored in group), ".3f"),
            rival: number(mean(rival_qualities), ".3f")}


def _quality_row(group: list[Scored], times: list[float], rival: str) -> Row:
    row = _baselines(group, rival)
    for seconds in times:
        if seconds <= group[0].run.seconds:
            row[f"at {seconds:g} s"] = number(mean(scored.quality(seconds) for scored in group), ".3f")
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


def _throughput_row(group: list[Scored], scores: list[Scored]) -> Row:
    results = [scored.result for scored in group]
    set_ups = [result.setup_seconds for result in results if result.setup_seconds is not None]
    cores = sum(result.cpu_seconds for result in results) / sum(result.wall_seconds for result in results)
    compares_threads = len({scored.run.threads for scored in scores}) > 1
    return {
        "cores busy": f"{cores:.2f}",
        "expansions/s": number(geometric_mean(result.expansions_per_second for result in results), ",.0f"),
        "speed-up": number(speed_up(group, scores) if compares_threads else None, ".2f"),
        "serial share": number(mean(result.serial_share for result in results), ".2%"),
        "set-up s": number(geometric_mean(set_ups), ".3f"),
        "longest set-up s": number(max(set_ups, default=None), ".3f"),
        "peak MiB": f"{max(result.peak_memory_bytes for result in results) / 2**20:,.0f}"}


def _domain_row(group: list[Scored], rival: str) -> Row:
    return {**_baselines(group, rival),
            **{name: number(mean(scored.quality() for scored in runs), ".3f")
               for name, runs in by_setting(group).items()}}
