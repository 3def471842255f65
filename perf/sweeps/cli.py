"""The commands of bdpo2-bench."""

import os
import signal
from argparse import Namespace
from pathlib import Path

from . import slurm
from .arguments import DEFAULT_RIVAL, parse_arguments
from .csv_export import write_csv
from .draw import draw
from .files import COMMAND, UsageError, warn
from .first_plans import with_first_plans
from .generators import generate
from .growth import growth
from .local import core_groups, run_sweep
from .new_bests import collect_new_bests
from .plots import draw_plots
from .provenance import digest_of
from .scores import score
from .signature import signature
from .stop_signals import handle_stops
from .summary import summary
from .sweep import Configuration, Sweep, load_sweep
from .tasks import find_tasks

EXIT_BAD_RUNS = 1
EXIT_USAGE = 2
EXIT_INTERRUPTED = 130


def main(programs: Path = COMMAND.parent) -> int:
    """`programs` is the folder of bdpo2-par. Every kind of installation puts it beside this command."""
    arguments = parse_arguments(programs)
    handle_stops(signal.default_int_handler)
    try:
        return _dispatch(arguments)
    except (UsageError, OSError) as error:
        warn(str(error))
        return EXIT_USAGE
    except KeyboardInterrupt:
        warn("interrupted; the same command resumes a sweep")
        return EXIT_INTERRUPTED


def _dispatch(arguments: Namespace) -> int:
    match arguments.command:
        case "run":
            groups = core_groups(arguments.cores)
            sweep = _define_sweep(arguments, len(groups[0]))
            run_sweep(sweep, groups)
            return _report(sweep, arguments)
        case "report":
            return _report(load_sweep(arguments.folder), arguments)
        case "submit":
            sweep = _define_sweep(arguments, len(os.sched_getaffinity(0)))
            print(slurm.submit(sweep, arguments.sbatch))
        case "job":
            slurm.run_element(arguments.folder, arguments.keys)
        case "generate":
            tasks = generate(arguments.folder, arguments.sizes, arguments.seed)
            print(f"Wrote {len(tasks)} tasks to {arguments.folder}")
        case "draw":
            print(draw(arguments.bounds, arguments.benchmarks, arguments.exclude, arguments.count,
                       arguments.seed, arguments.output))
        case "growth":
            print(growth(arguments.binary, arguments.size, arguments.brief), end="")
        case "signature":
            print(signature(arguments.binary, arguments.expansions, arguments.options), end="")
    return 0


def _define_sweep(arguments: Namespace, cores: int) -> Sweep:
    tasks = find_tasks(arguments.tasks, arguments.suite, arguments.only)
    if arguments.first_plans:
        folder, name = arguments.first_plans
        if Path(folder).resolve() == arguments.folder.resolve():
            raise UsageError(f"{folder}: --first-plans reads this sweep, so the new one needs another folder")
        tasks = with_first_plans(tasks, load_sweep(Path(folder)), name, arguments.binary,
                                 min(arguments.time_limits))
    configurations = [*(arguments.config or [Configuration("default", [])]), *arguments.peer]
    names = [configuration.name for configuration in configurations]
    unplanned = [task.name for task in tasks if not task.plan]
    for configuration in configurations:
        if names.count(configuration.name) > 1:
            raise UsageError(f"two configurations are named '{configuration.name}'")
        if unplanned and any("{plan}" in word for word in configuration.words):
            raise UsageError(f"'{configuration.name}' needs an input plan, and {unplanned[0]} has none")
    sweep = Sweep(arguments.folder.resolve(), arguments.binary, digest_of(arguments.binary), tasks,
                  configurations, arguments.threads or [cores], arguments.time_limits, arguments.seeds)
    sweep.save()
    return sweep


def _report(sweep: Sweep, arguments: Namespace) -> int:
    scores = score(sweep)
    if not scores:
        raise UsageError(f"{sweep.folder}: no run is finished yet")
    if arguments.rival != DEFAULT_RIVAL and not any(arguments.rival in task.figures for task in sweep.tasks):
        warn(f"--rival: no task has a cost under '{arguments.rival}'")
    run_count = len(sweep.runs())
    write_csv(sweep.folder / "results.csv", scores, arguments.at)
    text = summary(scores, run_count, arguments.at, arguments.rival, collect_new_bests(sweep, scores))
    (sweep.folder / "summary.md").write_text(text, encoding="utf-8")
    print(text, end="")
    if not arguments.no_plots:
        try:
            draw_plots(sweep.folder, scores)
        except ImportError as error:
            warn(f"no plots ({error}); install python3-matplotlib")
    complete = sum(scored.result.status == "ok" for scored in scores) == run_count
    return 0 if complete else EXIT_BAD_RUNS
