"""Validating and deordering a plan."""

import json
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from ._errors import InvalidPlanError, decode, reporting_errors_in
from ._inputs import Input, as_plan, count_steps, split_inputs
from ._results import Cost, read_cost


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

    def __repr__(self) -> str:
        return (f"<PartialOrder of {count_steps(self.steps)}: {len(self.orderings)} orderings, "
                f"{len(self.blocks)} blocks, flex {self.flex:.3f}>")


def validate(*inputs: Input) -> Validation:
    """Checks a plan, given as for `optimise`. An invalid plan raises nothing; malformed input does."""
    task, given = split_inputs(inputs)
    try:
        plan = as_plan(task, given)
    except InvalidPlanError as error:
        return Validation(False, reason=str(error))
    with reporting_errors_in(plan._file):
        valid, cost, exact_cost, reason, failed_step = plan._core.validate()
    if valid:
        return Validation(True, read_cost(cost), exact_cost=Fraction(exact_cost))
    return Validation(False, None, decode(reason), failed_step)


def deorder(*inputs: Input, mode: Literal["none", "step", "block"] = "block") -> PartialOrder:
    """Removes the orderings that a valid plan, given as for `optimise`, does not need."""
    plan = as_plan(*split_inputs(inputs))
    with reporting_errors_in(plan._file):
        order = json.loads(plan._core.deorder(mode))
    orderings: dict[tuple[int, int], list[str]] = {}
    for (before, after), reasons in zip(order["orderings"], order["reasons"]):
        orderings.setdefault((before, after), []).extend(reasons)
    return PartialOrder(order["steps"], order["blocks"], orderings, order["flex"])
