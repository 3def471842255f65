"""Runs a program under a time limit and leaves none of its processes behind."""

import contextlib
import os
import signal
import subprocess
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from .files import UsageError
from .stop_signals import release_stops, stops_held

# Between SIGTERM and SIGKILL: time to write a last plan.
GRACE_SECONDS = 2


@dataclass(frozen=True)
class Usage:
    exit_code: int
    timed_out: bool
    wall_seconds: float
    cpu_seconds: float
    peak_memory_bytes: int


def _signal_group(leader: int, number: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, number)


def run_limited(command: list[str], folder: Path, seconds: float) -> Usage:
    """The program works in `folder`, and what it prints goes to the file `log` there."""
    start = time.monotonic()
    with stops_held(), open(folder / "log", "wb") as log:
        child = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                                 start_new_session=True, preexec_fn=release_stops)
        timers = [threading.Timer(delay, _signal_group, (child.pid, number))
                  for delay, number in ((seconds, signal.SIGTERM), (seconds + GRACE_SECONDS, signal.SIGKILL))]
        try:
            for timer in timers:
                timer.start()
            release_stops()
            # Not reaped yet, so the group's number cannot pass to another process.
            os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
            wall_seconds = time.monotonic() - start
        finally:
            for timer in timers:
                timer.cancel()
            _signal_group(child.pid, signal.SIGKILL)
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
    return Usage(child.returncode, wall_seconds >= seconds, wall_seconds, usage.ru_utime + usage.ru_stime,
                 usage.ru_maxrss * 1024)


def output_of(command: list[str], environment: dict[str, str] | None = None) -> str:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace",
                          env=environment)
    if done.returncode != 0:
        raise UsageError(f"{command[0]} ended with exit code {done.returncode}: {done.stderr.strip()}")
    return done.stdout
