"""Reads a stored dataclass and checks it against its annotations, so that damage is named where it lies."""

import dataclasses
import functools
import math
import reprlib
from pathlib import Path
from types import UnionType
from typing import Any, Callable, TypeVar, get_args, get_origin

from .files import UsageError, read_json

Record = TypeVar("Record")


def read_record(kind: type[Record], path: Path, remedy: str, **given: object) -> Record:
    """`given` holds the fields that are not stored."""
    try:
        record: Record = _record(kind, {**read_json(path), **given})
    except UsageError as error:
        raise UsageError(f"{error}; {remedy}") from error
    except (TypeError, ValueError) as error:
        raise UsageError(f"{path}: damaged: {error}; {remedy}") from error
    return record


@functools.cache
def _converter(kind: Any) -> Callable[[Any], Any]:
    origin, parts = get_origin(kind), [_converter(part) for part in get_args(kind)]
    if dataclasses.is_dataclass(kind):
        return functools.partial(_record, kind)
    if origin is UnionType:
        return lambda value: None if value is None else parts[0](value)
    if origin is list:
        return lambda value: list(map(parts[0], _checked(list, value)))
    if origin is tuple:
        first, second = parts
        return lambda value: (first(_pair(value)[0]), second(value[1]))
    if origin is dict:
        return lambda value: {key: parts[1](item) for key, item in _checked(dict, value).items()}
    if kind is float:
        return _number
    return functools.partial(_checked, kind)


def _record(kind: Any, stored: Any) -> Any:
    fields = {}
    for name, value in _checked(dict, stored).items():
        try:
            fields[name] = _converter(kind.__annotations__[name])(value)
        except KeyError:
            raise ValueError(f"unknown field '{name}'") from None
        except (ValueError, OverflowError) as error:
            raise ValueError(f"'{name}': {error}") from error
    return kind(**fields)


def _checked(kind: type, value: Any) -> Any:
    if not isinstance(value, kind):
        raise ValueError(f"{reprlib.repr(value)} is not of type {kind.__name__}")
    return value


def _pair(value: Any) -> Any:
    if len(_checked(list, value)) != 2:
        raise ValueError(f"{reprlib.repr(value)} is not a pair")
    return value


def _number(value: Any) -> Any:
    """A whole number stays one, since it is part of a run's key as it was written."""
    if type(value) not in (float, int) or not math.isfinite(value):
        raise ValueError(f"{reprlib.repr(value)} is not a number")
    return value
