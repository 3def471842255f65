"""Keeps track of every finished run of a folder, whichever command asked for it."""

import contextlib
from collections import Counter
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from .files import UsageError, warn, write_json
from .records import read_record
from .result import RESULT
from .sweep import DEFINITION, LOCK, RUNS, Run, Sweep, load_sweep
from .tasks import Task, find_tasks

ORIGIN = "run.json"


@dataclass(frozen=True)
class Origin:
    """Lies beside a result, which can then be read without the definition of its sweep."""
    run: Run
    binary_digest: str


def record_origin(sweep: Sweep, run: Run) -> None:
    write_json(sweep.folder_of(run) / ORIGIN, asdict(Origin(run, sweep.binary_digest)))


def prepare_folder(sweep: Sweep) -> None:
    """Checks that `sweep` may be saved there, and that the runs of the one before it will stay known."""
    if (sweep.folder / DEFINITION).exists():
        earlier = load_sweep(sweep.folder)
        digests = {earlier.binary_digest}
        for run in _recognised(earlier, _without_origin(_finished_folders(earlier))).values():
            record_origin(earlier, run)
    else:
        folders = _finished_folders(sweep)
        if not folders and any(path.name != LOCK for path in sweep.folder.glob("*")):
            raise UsageError(f"{sweep.folder} holds other files than a sweep: use a new folder")
        digests = {_origin(folder).binary_digest for folder in folders - _without_origin(folders)}
    if digests - {sweep.binary_digest}:
        raise UsageError(f"{sweep.folder} holds a sweep of another build than {sweep.binary}: "
                         "use a new folder")
    sweep.folder.mkdir(parents=True, exist_ok=True)


def finished_runs(sweep: Sweep) -> dict[Path, Run]:
    """By folder, with those of the latest command first."""
    others = _finished_folders(sweep)
    latest = {folder: run for run in sweep.runs() if (folder := sweep.folder_of(run)) in others}
    others -= latest.keys()
    bare = _without_origin(others)
    earlier = {**_recognised(sweep, bare), **{folder: _origin(folder).run for folder in others - bare}}
    if unknown := others - earlier.keys():
        warn(f"left out {len(unknown)} finished runs with no {ORIGIN}, such as {min(unknown)}; "
             "give the command that made them again, and they are taken in")
    return {**latest, **_brought_up_to_date(sweep, dict(sorted(earlier.items())))}


def _finished_folders(sweep: Sweep) -> set[Path]:
    return {path.parent for path in sweep.folder.glob(f"{RUNS}/*/{RESULT}")}


def _without_origin(folders: set[Path]) -> set[Path]:
    return {folder for folder in folders if not (folder / ORIGIN).exists()}


def _recognised(sweep: Sweep, folders: set[Path]) -> dict[Path, Run]:
    """By their keys: runs of the sweep, or like them on the tasks that --only and --suite left out."""
    def among(tasks: list[Task]) -> dict[Path, Run]:
        runs = replace(sweep, tasks=tasks).runs() if folders else []
        return {folder: run for run in runs if (folder := sweep.folder_of(run)) in folders}

    found, task = among(sweep.tasks), sweep.tasks[0]
    if len(found) < len(folders):
        # The tasks may be on another machine.
        with contextlib.suppress(UsageError, OSError, IndexError):
            root = Path(task.problem).parents[len(Path(task.name).parts) - 1]
            return {**among(find_tasks(root, None, [])), **found}
    return found


def _origin(folder: Path) -> Origin:
    return read_record(Origin, folder / ORIGIN, "delete it, and give the command that made the run again")


def _brought_up_to_date(sweep: Sweep, runs: dict[Path, Run]) -> dict[Path, Run]:
    """Tasks get their latest figures. A name that now stands for other options becomes NAME#2, NAME#3."""
    tasks = {task.identity: task for task in sweep.tasks}
    configurations = {repr(configuration): configuration for configuration in sweep.configurations}
    uses = Counter(configuration.name for configuration in sweep.configurations)
    for run in runs.values():
        if repr(run.configuration) not in configurations:
            name = run.configuration.name
            uses[name] += 1
            label = f"{name}#{uses[name]}" if uses[name] > 1 else name
            configurations[repr(run.configuration)] = replace(run.configuration, name=label)
    return {folder: replace(run, task=tasks.setdefault(run.task.identity, run.task),
                            configuration=configurations[repr(run.configuration)])
            for folder, run in runs.items()}
