"""Validating, comparing and deordering plans."""

import json
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from ._errors import InvalidPlanError, decode, reporting_errors_in
from ._inputs import Input, Plan, as_plan, count_steps, split_inputs
from ._options import checked_options
from ._results import Cost, metric_at, read_cost


@dataclass(frozen=True)
class Failure:
    """A step that cannot be applied, or the goal."""

    step: int | None
    """Its index. This, `line` and `action` are None for the goal."""
    line: int | None
    action: str | None
    conditions: tuple[str, ...]
    """All that are false."""
    reason: str
    time: Fraction | None = None
    """When it fails, in a timed plan."""


@dataclass(frozen=True)
class State:
    atoms: frozenset[str]
    """All that are true, such as "(at van depot)"."""
    values: dict[str, Fraction]
    """Numbers that only the metric reads are left out: see `cost`."""
    cost: Cost
    """Of the steps so far."""


@dataclass(frozen=True)
class Change:
    """A step that only one of two plans has, or that they have in different places."""

    kind: Literal["dropped", "added", "moved"]
    step: str
    old_index: int | None
    new_index: int | None
    mends: str | None
    """The flaw of the old plan that it is there for, if that is known."""


@dataclass(frozen=True)
class Validation:
    """Whether a plan solves its task. It is true if the plan does."""

    valid: bool
    cost: Cost | None = None
    """Of a valid plan."""
    reason: str | None = None
    """For an invalid one: the step and what is wrong with it, or the false goal."""
    failed_step: int | None = None
    """The index of the step that cannot be applied. None if the goal fails, or a step names no action."""
    exact_cost: Fraction | None = field(default=None, repr=False, compare=False)
    """The cost even where decimals cannot say it, as for 1/3."""
    failures: tuple[Failure, ...] = field(default=(), repr=False, compare=False)
    """All that is wrong, in order. A step that fails still has its effects, unless it is unknown."""
    metric: Cost | None = field(default=None, repr=False, compare=False)
    """Of a valid plan: the value of the task's own metric, if it states one."""

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True, repr=False)
class PartialOrder:
    """Every order of the steps that respects the orderings and keeps each block together is a valid plan."""

    steps: list[str]
    """In the order of the plan. The other fields hold indices of this list."""
    blocks: list[list[int]]
    """Any two are nested or disjoint."""
    orderings: dict[tuple[int, int], list[str]]
    """For each pair (before, after), its reasons, such as "PC (at truck depot)"."""
    flex: float
    """The share of step pairs that may come either way round."""
    earliest_start: list[Cost] = field(default_factory=list)
    """By step, as are the next two. Without times, a step lasts as long as it costs."""
    duration: list[Cost] = field(default_factory=list)
    slack: list[Cost] = field(default_factory=list)
    """By how much it can start later within the makespan. 0 on a critical path."""
    makespan: Cost = 0
    """With every step at its earliest start."""
    points: list[tuple[int, str, int, str, Cost]] = field(default_factory=list)
    """Of a timed plan: orderings such as (0, "end", 3, "start", gap), by which the two points are apart."""

    def __repr__(self) -> str:
        return (f"<PartialOrder of {count_steps(self.steps)}: {len(self.orderings)} orderings, "
                f"{len(self.blocks)} blocks, flex {self.flex:.3f}>")


def validate(*inputs: Input) -> Validation:
    """Checks a plan, given as for `optimise`. An invalid plan raises nothing; malformed input does."""
    task, given = split_inputs(inputs)
    try:
        plan = as_plan(task, given, allow_unknown=True)
    except InvalidPlanError as error:
        return Validation(False, reason=str(error))
    with reporting_errors_in(plan._file):
        valid, cost, exact_cost, reason, found = plan._core.validate()
    if valid:
        return Validation(True, read_cost(cost), exact_cost=Fraction(exact_cost),
                          metric=metric_at(plan.task, exact_cost))
    failures = tuple(Failure(step, line or None, decode(action) or None, tuple(map(decode, conditions)),
                             decode(cause), None if time is None else Fraction(time))
                     for step, line, action, conditions, cause, time in found)
    failed_step = failures[0].step if failures and plan._core.is_known() else None
    return Validation(False, None, decode(reason), failed_step, failures=failures)


def state_after(*inputs: Input, steps: int) -> State:
    """The state after the first `steps` of a plan, given as for `optimise`. Only those need apply."""
    checked_options(steps=steps)
    plan = as_plan(*split_inputs(inputs), allow_unknown=True)
    with reporting_errors_in(plan._file):
        atoms, values, cost = plan._core.state_after(int(steps))
    return State(frozenset(atoms), {name: Fraction(value) for name, value in values}, read_cost(cost))


def changes_between(before: Input, after: Plan) -> list[Change]:
    """The steps that are dropped, added and moved to make a valid plan of `before`, which may be broken."""
    if not isinstance(after, Plan):
        raise TypeError(f"the new plan must be a Plan, not {type(after).__name__}")
    old = as_plan(after.task, before, allow_unknown=True)
    with reporting_errors_in(old._file, after._file):
        found = old._core.changes_to(after._core)
    kinds: tuple[Literal["dropped", "added", "moved"], ...] = ("dropped", "added", "moved")
    return [Change(kinds[kind], decode(step), old_index, new_index, decode(mends) or None)
            for kind, step, old_index, new_index, mends in found]


def deorder(*inputs: Input, mode: Literal["none", "step", "block"] = "block") -> PartialOrder:
    """Removes the orderings that a valid plan, given as for `optimise`, does not need."""
    plan = as_plan(*split_inputs(inputs))
    with reporting_errors_in(plan._file):
        order = json.loads(plan._core.deorder(mode), parse_float=Decimal)
    orderings: dict[tuple[int, int], list[str]] = {}
    for (before, after), reasons in zip(order["orderings"], order["reasons"]):
        orderings.setdefault((before, after), []).extend(reasons)
    starts, durations, slack = ([read_cost(each) for each in order[key]]
                                for key in ("earliest_start", "duration", "slack"))
    points = [(before, first, after, second, read_cost(gap))
              for (before, after), (first, second, gap) in zip(order["orderings"], order.get("points", ()))]
    return PartialOrder(order["steps"], order["blocks"], orderings, float(order["flex"]), starts, durations,
                        slack, read_cost(order["makespan"]), points)
