"""The exceptions, and how the library's errors become them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from . import _core


class Error(Exception):
    """The base of the package's errors. Raised as it is, it reports a fault of the library.

    `str(error)` is ready to show. `file`, `line` and `column` give the place, as far as there is one, and
    `cause` what is wrong there. Input that was no file is called "domain", "problem", "task" or "plan".
    """

    def __init__(self, message: str, file: str | None = None) -> None:
        super().__init__(message)
        place = re.match(re.escape(file) + r"(?::(\d+))?(?::(\d+))?: (.*)", message) if file else None
        self.file: str | None = file if place else None
        self.line: int | None = int(place[1]) if place and place[1] else None
        self.column: int | None = int(place[2]) if place and place[2] else None
        self.cause: str = place[3] if place else message


class InputError(Error, ValueError):
    """A bad option, or input that is unreadable, malformed or past a limit."""


class InvalidPlanError(Error):
    """The input is well formed, but the plan does not solve the task."""


class UnsupportedError(Error):
    """The task uses a part of PDDL that is not supported."""


class NoPlanError(Error):
    """No plan was given and none was found.

    `ending` is "unsolvable" if it is proved that there is none, and otherwise as `Result.ending`.
    """

    ending: str = "exhausted"


_KINDS = {"bad_input": InputError, "invalid_plan": InvalidPlanError, "unsupported": UnsupportedError,
          "no_plan": NoPlanError}


def decode(message: bytes) -> str:
    return message.decode(errors="surrogateescape")


@contextmanager
def reporting_errors_in(*files: str) -> Iterator[None]:
    try:
        yield
    except _core.Failure as failure:
        kind, message, ending = failure.args
        text = decode(message)
        file = max((name for name in files if text.startswith(name + ":")), key=len, default=None)
        error = _KINDS.get(kind, Error)(text, file)
        if isinstance(error, NoPlanError):
            error.ending = ending
        raise error from None
