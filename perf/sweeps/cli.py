"""The commands of bdpo2-bench."""

import signal
from argparse import Namespace
from pathlib import Path

from . import slurm
from .arguments import AS_THREADS, parse_arguments
from .comparison import check_baseline
from .draw import draw
from .execution import check_options
from .files import COMMAND, UsageError, warn
from .finished import prepare_folder
from .first_plans import with_first_plans
from .generators import generate
from .growth import growth
from .local import core_groups, run_sweep, sole_runner, usable_cores
from .provenance import digest_of
from .report import report
from .scores import score
from .signature import signature
from .stop_signals import handle_stops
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
            return 0 if report(_run(arguments), arguments) else EXIT_BAD_RUNS
        case "report":
            return 0 if report(load_sweep(arguments.folder), arguments) else EXIT_BAD_RUNS
        case "submit":
            sweep = _sweep_of(arguments, [len(usable_cores())])
            prepare_folder(sweep)
            sweep.save()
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


def _run(arguments: Namespace) -> Sweep:
    machine = len(usable_cores())
    if arguments.cores == AS_THREADS:
        sweep = _sweep_of(arguments, [count for count in range(1, machine + 1) if machine % count == 0])
        groups = {threads: core_groups(threads) for threads in sweep.threads}
    else:
        cores = arguments.cores or machine
        sweep = _sweep_of(arguments, [cores])
        groups = dict.fromkeys(sweep.threads, core_groups(cores))
    prepare_folder(sweep)
    # Scoring also shows any damage now, and not after hours of runs.
    check_baseline(arguments.baseline, [*sweep.runs(), *(scored.run for scored in score(sweep))])
    with sole_runner(sweep.folder):
        sweep.save()
        run_sweep(sweep, groups)
    return sweep


def _sweep_of(arguments: Namespace, default_threads: list[int]) -> Sweep:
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
                  configurations, arguments.threads or default_threads, arguments.time_limits,
                  arguments.seeds, arguments.equal_cpu)
    check_options(sweep)
    return sweep
