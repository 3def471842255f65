"""Tasks and plans."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, overload

from . import _core
from ._errors import InputError, decode, reporting_errors_in

FilePath = str | os.PathLike[str]
Time = int | float | Decimal | Fraction
Step = str | Sequence[str]
Steps = Iterable[Step | tuple[Time, Step, Time | None]]
_STEPS_IN_REPR = 3


def _read_file(path: FilePath) -> _core.Source:
    name = os.fsencode(path)
    if b"\0" in name:
        raise InputError("a path cannot hold a null character")
    if (b"\n" in name or name.lstrip().startswith(b"(")) and not os.path.exists(name):
        start = decode(name[:40])
        raise InputError(f"{start!r}... is no file; for text use Task.from_text or Plan.from_text")
    with reporting_errors_in(decode(name)):
        return _core.Source(name)


def _read_text(name: str, text: str | bytes) -> _core.Source:
    if not isinstance(text, (str, bytes)):
        raise TypeError(f"the {name} must be text, not {type(text).__name__}")
    with reporting_errors_in(name):
        return _core.Source(name.encode(errors="surrogateescape"),
                            text.encode(errors="replace") if isinstance(text, str) else text)


def _restore_task(sources: Iterable[tuple[str, bytes]]) -> "Task":
    return Task(*(_read_text(name, text) for name, text in sources))


class Task:
    """A planning task. It is immutable, serves any number of plans and threads, and can be pickled.

    Make one with `from_files`, `from_text`, `from_sas_file` or `from_sas_text`.
    """

    def __init__(self, *sources: _core.Source) -> None:
        if not sources or not all(isinstance(source, _core.Source) for source in sources):
            raise TypeError("make a Task with Task.from_files or Task.from_text")
        self._sources = tuple((decode(source.name()), source.text()) for source in sources)
        with reporting_errors_in(*(name for name, _ in self._sources)):
            self._core = _core.Task(*sources)

    @staticmethod
    def from_files(domain: FilePath, problem: FilePath) -> "Task":
        """Reads a PDDL domain and problem."""
        return Task(_read_file(domain), _read_file(problem))

    @staticmethod
    def from_text(domain: str | bytes, problem: str | bytes) -> "Task":
        """Reads the text of a PDDL domain and problem."""
        return Task(_read_text("domain", domain), _read_text("problem", problem))

    @staticmethod
    def from_sas_file(path: FilePath) -> "Task":
        """Reads the output of Fast Downward's translator."""
        return Task(_read_file(path))

    @staticmethod
    def from_sas_text(text: str | bytes) -> "Task":
        """Reads the text that Fast Downward's translator writes."""
        return Task(_read_text("task", text))

    @property
    def domain_name(self) -> str:
        return decode(self._core.domain_name())

    @property
    def problem_name(self) -> str:
        return decode(self._core.problem_name())

    @property
    def is_timed(self) -> bool:
        """Whether it has durative actions or timed literals, so that its plans have times."""
        return self._core.is_timed()

    @property
    def warnings(self) -> tuple[str, ...]:
        """Remarks on input that was accepted."""
        return tuple(map(decode, self._core.warnings()))

    def _texts(self) -> tuple[bytes, ...]:
        return tuple(text for _, text in self._sources)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Task) and self._texts() == other._texts()

    def __hash__(self) -> int:
        return hash(self._texts())

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore_task, (self._sources,)

    def __repr__(self) -> str:
        return f"<Task {self.problem_name!r} of domain {self.domain_name!r}>"


def _timed_line(start: object, step: str, duration: object) -> str:
    return f"{start}: {step}" + ("" if duration is None else f" [{duration}]")


def _step_line(number: int, step: Any) -> str:
    match step:
        case [int() | float() | Decimal() | Fraction() as start, call, duration]:
            return _timed_line(start, _step_line(number, call), duration)
    if not isinstance(step, str):
        if not isinstance(step, Sequence) or not all(isinstance(word, str) for word in step):
            raise TypeError(f"step {number} must be a string or a sequence of strings, not {step!r}")
        step = f"({' '.join(step)})"
    line = " ".join(step.split())
    if not line.startswith("("):
        line = "(" + " ".join(re.sub(r"\((.*)\)$", r" \1", line).replace(",", " ").split()) + ")"
    if not re.fullmatch(r"\( ?[^() ;][^();]*\)", line):
        raise InputError(f"plan:{number}: expected one step, such as '(drive a b)', not {step!r}", "plan")
    return line


class Plan(Sequence[str]):
    """An immutable sequence of a task's actions, each as "(action arg ...)". It need not solve the task.

    Make one with `from_file`, `from_text` or `from_steps`. `str(plan)` is a plan file. With `allow_unknown`,
    a step that is no action of the task raises nothing, and stays in the plan until that is repaired.
    """

    def __init__(self, task: Task, core: _core.Plan, file: str = "plan") -> None:
        if not isinstance(core, _core.Plan):
            raise TypeError("make a Plan with Plan.from_file, Plan.from_text or Plan.from_steps")
        self._task = task
        self._core = core
        self._file = file

    @staticmethod
    def _read(task: Task, source: _core.Source, allow_unknown: bool) -> "Plan":
        if not isinstance(task, Task):
            raise TypeError(f"a plan needs a Task, not {type(task).__name__}")
        file = decode(source.name())
        with reporting_errors_in(file):
            return Plan(task, _core.Plan(task._core, source, bool(allow_unknown)), file)

    @staticmethod
    def from_file(task: Task, path: FilePath, allow_unknown: bool = False) -> "Plan":
        """Reads a plan file or a planner's log."""
        return Plan._read(task, _read_file(path), allow_unknown)

    @staticmethod
    def from_text(task: Task, text: str | bytes, allow_unknown: bool = False) -> "Plan":
        """Finds the plan in a plan file's text, a planner's log or a language model's answer."""
        return Plan._read(task, _read_text("plan", text), allow_unknown)

    @staticmethod
    def from_steps(task: Task, steps: Steps, allow_unknown: bool = False) -> "Plan":
        """Takes steps such as "(drive a b)", "drive a b", "drive(a, b)" or ("drive", "a", "b").

        For a timed task, each is (start, step, duration), with None for an instantaneous step's duration.
        Each item must be a step. The `line` of an error is the item's number, from 1.
        """
        if isinstance(steps, (str, bytes)):
            raise TypeError("from_steps takes a list of steps; give text to Plan.from_text")
        lines = [_step_line(number, step) for number, step in enumerate(steps, 1)]
        plan = Plan.from_text(task, "\n".join(lines), allow_unknown)
        if len(plan) != len(lines):
            # The reader took an item for a remark. Alone, it is refused or gives no step.
            number = next((number for number, line in enumerate(lines, 1)
                           if len(Plan.from_text(task, "\n" * (number - 1) + line, allow_unknown)) != 1), 1)
            raise InputError(f"plan:{number}: {lines[number - 1]!r} is no step of this task", "plan")
        return plan

    @property
    def task(self) -> Task:
        return self._task

    @property
    def warnings(self) -> tuple[str, ...]:
        """Remarks on input that was accepted."""
        return tuple(map(decode, self._core.warnings()))

    @cached_property
    def _steps(self) -> tuple[str, ...]:
        return tuple(self._core.steps())

    @cached_property
    def times(self) -> tuple[tuple[Fraction, Fraction | None], ...]:
        """Each step's start and duration, if the task is timed. Steps are in the order of their starts."""
        return tuple((Fraction(start), None if duration is None else Fraction(duration))
                     for start, duration in self._core.times())

    def spaced_out(self) -> "Plan | None":
        """A valid plan for a timed one whose only faults are gaps under 0.001, or too few printed digits."""
        with reporting_errors_in(self._file):
            spaced = self._core.spaced_out()
        return None if spaced is None else Plan(self._task, spaced, self._file)

    def with_exact_durations(self) -> "Plan":
        """A valid timed plan with durations such as 1/3 in place of rounded ones, if its deadlines allow."""
        with reporting_errors_in(self._file):
            return Plan(self._task, self._core.with_exact_durations(), self._file)

    @overload
    def __getitem__(self, index: int) -> str: ...

    @overload
    def __getitem__(self, index: slice) -> tuple[str, ...]: ...

    def __getitem__(self, index: int | slice) -> str | tuple[str, ...]:
        return self._steps[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self._steps)

    def __len__(self) -> int:
        return self._core.size()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and self._task == other._task and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(self._steps)

    def __reduce__(self) -> tuple[Any, ...]:
        return Plan.from_text, (self._task, str(self), True)

    def __str__(self) -> str:
        timed = zip(self, self._core.times())
        lines = [_timed_line(start, step, duration) for step, (start, duration) in timed]
        return "".join(line + "\n" for line in lines or self)

    def _repr_html_(self) -> str | None:
        with reporting_errors_in(self._file):
            return self._core.chart()

    def __repr__(self) -> str:
        shown = "".join(" " + step for step in self[:_STEPS_IN_REPR])
        more = " ..." if len(self) > _STEPS_IN_REPR else ""
        return f"<Plan of {count_steps(self)}{':' if shown else ''}{shown}{more}>"


def count_steps(steps: Sequence[str]) -> str:
    return "1 step" if len(steps) == 1 else f"{len(steps)} steps"


Input = Task | Plan | FilePath | Steps | None


def as_plan(task: Task, plan: Input, allow_unknown: bool = False) -> Plan:
    if isinstance(plan, Plan):
        return plan if plan.task is task else Plan.from_text(task, str(plan), allow_unknown)
    if isinstance(plan, (str, os.PathLike)):
        return Plan.from_file(task, plan, allow_unknown)
    if isinstance(plan, Iterable):
        return Plan.from_steps(task, plan, allow_unknown)
    raise TypeError(f"a plan is a Plan, a path or a list of steps, not {type(plan).__name__}")


def split_inputs(inputs: tuple[Input, ...]) -> tuple[Task, Input]:
    """The task that a call's positional arguments give, and what they give as its plan."""
    match inputs:
        case [Plan() as plan]:
            return plan.task, plan
        case [Task() as task, *rest] if len(rest) <= 1:
            return task, next(iter(rest), None)
        case [str() | os.PathLike() as domain, str() | os.PathLike() as problem, *rest] if len(rest) <= 1:
            return Task.from_files(domain, problem), next(iter(rest), None)
    given = ", ".join(type(each).__name__ for each in inputs)
    raise TypeError(f"expected (domain path, problem path, plan), (Task, plan) or (Plan), not ({given})")
