"""Checks the values of options, so that a mistake is reported by the option's name."""

import numbers
import operator
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from ._errors import InputError


def _whole(least: int, bits: int) -> Callable[[str, Any], int]:
    def check(name: str, value: Any) -> int:
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if not hasattr(value, "__index__"):
            raise TypeError(f"{name} must be a whole number, not {value!r}")
        if not least <= value < 2**bits:
            raise InputError(f"{name} must be from {least} to {2**bits - 1}, not {value}")
        return operator.index(value)
    return check


def _seconds(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number of seconds or None, not {value!r}")
    return float(value)


def _cost(name: str, value: Any) -> str:
    if not isinstance(value, (numbers.Real, Decimal, str)):
        raise TypeError(f"{name} must be a number or None, not {value!r}")
    # So the float 0.3 means 0.3, and not its binary value, which is a little less.
    return str(value)


def _flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return value


def _name(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} takes names, not {value!r}")
    return value


def _names(name: str, value: Any) -> list[str]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        return _name(name, value).split(",")
    return [_name(name, each) for each in value]


_CHECKS: dict[str, Callable[[str, Any], object]] = {
    "time_limit": _seconds, "threads": _whole(1, 32), "memory_limit": _whole(1, 63), "seed": _whole(0, 64),
    "work_limit": _whole(0, 64), "preset": _name, "moves": _names, "deordering": _name, "restart": _name,
    "subplanners": _names, "windowing": _names, "ranking": _names, "bandit": _name,
    "target_cost": _cost, "stall_limit": _seconds, "repair": _flag, "closest": _flag, "keep": _whole(0, 63),
    "steps": _whole(0, 63),
}


def checked_options(**options: object) -> dict[str, object]:
    return {name: _CHECKS[name](name, value) for name, value in options.items() if value is not None}
