"""The signals that interrupt a sweep, and how to put them off while a process is being started."""

import contextlib
import signal
from typing import Callable, Iterator

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def handle_stops(handler: Callable[..., object]) -> None:
    """One that is ignored, as under nohup, stays so."""
    for number in STOP_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


def release_stops() -> None:
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)


@contextlib.contextmanager
def stops_held() -> Iterator[None]:
    """Until a new process is on record, a stop would leave it running. It must call release_stops itself."""
    signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        release_stops()
