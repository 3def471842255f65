"""Writes the tables and plots of a folder."""

from argparse import Namespace

from .arguments import DEFAULT_RIVAL
from .comparison import check_baseline, compare
from .csv_export import write_comparisons, write_results
from .files import UsageError, warn, write_text
from .new_bests import collect_new_bests
from .plots import draw_plots
from .scores import score
from .summary import summary
from .sweep import Sweep
from .throughput import settings_of


def report(sweep: Sweep, options: Namespace) -> bool:
    """Returns whether every run of the latest command is finished and ok."""
    scores = score(sweep)
    if not scores:
        raise UsageError(f"{sweep.folder}: no run is finished yet")
    runs = sweep.runs()
    check_baseline(options.baseline, [*runs, *(scored.run for scored in scores)])
    if options.rival != DEFAULT_RIVAL and not any(options.rival in each.run.task.figures for each in scores):
        warn(f"--rival: no task has a cost under '{options.rival}'")
    statuses = {scored.folder.name: scored.result.status for scored in scores}
    latest = [statuses.get(run.key) for run in runs]
    settings = settings_of(scores)
    comparisons = compare(settings, options.baseline or sweep.configurations[0].name)

    write_results(sweep.folder / "results.csv", scores, options.at)
    if comparisons:
        write_comparisons(sweep.folder / "comparison.csv", comparisons)
    else:
        for name in ("comparison.csv", "comparison.svg"):
            (sweep.folder / name).unlink(missing_ok=True)
    bests = collect_new_bests(sweep, scores)
    text = summary(scores, latest.count(None), settings, comparisons, bests, options)
    write_text(sweep.folder / "summary.md", text)
    print(text, end="")
    if not options.no_plots:
        try:
            draw_plots(sweep.folder, settings, comparisons)
        except ImportError as error:
            warn(f"no plots ({error}); install matplotlib")
    return set(latest) == {"ok"}
