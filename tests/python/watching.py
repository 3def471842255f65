"""Tells whether the workers are running, without timing them."""

import os
import time
from contextlib import suppress
from pathlib import Path

# Only a hang takes this long.
PATIENCE = 120


def others_sleep():
    """Whether no thread but the main one is running, or ready to."""
    for thread in Path("/proc/self/task").iterdir():
        with suppress(FileNotFoundError, ProcessLookupError):
            state = (thread / "stat").read_text().rpartition(")")[2].split()[0]
            if state == "R" and int(thread.name) != os.getpid():
                return False
    return True


def soon(condition):
    """Whether `condition` comes to hold ten times in a row."""
    in_a_row = 0
    end = time.monotonic() + PATIENCE
    while in_a_row < 10 and time.monotonic() < end:
        in_a_row = in_a_row + 1 if condition() else 0
        time.sleep(0.005)
    return in_a_row == 10


def is_at_rest():
    return soon(others_sleep)
