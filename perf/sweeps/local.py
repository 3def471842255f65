"""Works through a sweep on this machine. No two runs share a core, so that none disturbs another."""

import contextlib
import fcntl
import multiprocessing
import os
import signal
import sys
from collections import defaultdict
from datetime import timedelta
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Generator, Iterator

from .execution import perform
from .files import UsageError, warn
from .result import History, Result, is_done
from .stop_signals import handle_stops, release_stops, stops_held
from .sweep import LOCK, Run, Sweep


def usable_cores() -> list[int]:
    return sorted(os.sched_getaffinity(0))


def core_groups(size: int) -> list[set[int]]:
    cores = usable_cores()
    if size > len(cores):
        raise UsageError(f"--cores: a run would have {size}, and only {len(cores)} can be used here")
    return [set(cores[first:first + size]) for first in range(0, len(cores) - size + 1, size)]


@contextlib.contextmanager
def sole_runner(folder: Path) -> Iterator[None]:
    """A second runner would clear the folders of the first one's runs, to make them itself."""
    with open(folder / LOCK, "w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise UsageError(f"{folder}: another command is running this sweep") from None
        except OSError as error:  # Some file systems of clusters have no locks.
            warn(f"{folder}: cannot keep out a second runner: {error.strerror}")
        yield


def run_sweep(sweep: Sweep, groups_by_threads: dict[int, list[set[int]]]) -> None:
    """One split of the machine after another, so that a run has only its like beside it."""
    runs = sweep.runs()
    splits = defaultdict(list)
    for run in runs:
        if not is_done(sweep, run):
            splits[len(groups_by_threads[run.threads][0])].append(run)
    done = len(runs) - sum(map(len, splits.values()))
    seconds_left = sum(run.seconds / len(groups_by_threads[run.threads])
                       for pending in splits.values() for run in pending)
    print(f"{len(runs)} runs, {done} done already; {_time_left(seconds_left)}", file=sys.stderr)
    for pending in splits.values():
        groups = groups_by_threads[pending[0].threads]
        with contextlib.closing(_perform_all(sweep, pending, groups)) as finished:
            for run, result in finished:
                done += 1
                seconds_left -= run.seconds / len(groups)
                print(f"[{done}/{len(runs)}] {run.task.name}, {run.setting}, seed {run.seed}: "
                      f"{_outcome(result)}; {_time_left(seconds_left)}", file=sys.stderr)


def _perform_all(sweep: Sweep, runs: list[Run],
                 groups: list[set[int]]) -> Generator[tuple[Run, Result], None, None]:
    """A run has a process of its own, so that a signal can stop it wherever it is."""
    forking = multiprocessing.get_context("fork")
    waiting, free = runs[::-1], groups[::-1]
    active: dict[Connection, tuple[Run, set[int]]] = {}
    try:
        while waiting or active:
            while waiting and free:
                run, cores = waiting.pop(), free.pop()
                reader, writer = forking.Pipe(duplex=False)
                active[reader] = run, cores
                with writer, stops_held():
                    forking.Process(target=_perform_on, args=(cores, len(groups), sweep, run, writer)).start()
            ready = wait(list(active))
            for reader in [reader for reader in active if reader in ready]:
                run, cores = active.pop(reader)
                free.append(cores)
                yield run, _receive(reader, run)
    finally:
        children = forking.active_children()
        if waiting or active:
            for child in children:
                child.terminate()
        for child in children:
            child.join()


def _perform_on(cores: set[int], runs_at_once: int, sweep: Sweep, run: Run, parent: Connection) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # The parent needs it, even if it was ignored.
    handle_stops(_stop_once)
    release_stops()
    os.sched_setaffinity(0, cores)
    try:
        parent.send(perform(sweep, run, runs_at_once))
    except (UsageError, OSError) as error:
        parent.send(error)


def _stop_once(*_: object) -> None:
    """Ctrl-C arrives from the terminal and again from the parent, which must not cut the clean-up short."""
    handle_stops(lambda *_: None)
    sys.exit(1)


def _receive(reader: Connection, run: Run) -> Result:
    try:
        with reader:
            outcome: Result | Exception = reader.recv()
    except EOFError:
        raise UsageError(f"the process for {run.task.name}, {run.setting} ended with no result") from None
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _time_left(seconds: float) -> str:
    return f"up to {timedelta(seconds=round(seconds))} left"


def _outcome(result: Result) -> str:
    costs = " -> ".join("no plan" if cost is None else f"{cost:.15g}"
                        for cost in (result.input_cost, History(result).cost_at()))
    return costs if result.status == "ok" else f"{costs}, {result.status.upper()} ({result.reason})"
