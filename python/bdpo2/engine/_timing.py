"""The times of unified-planning's plans and durative actions, in PDDL's terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from unified_planning.exceptions import UPUsageError
from unified_planning.model import DurativeAction, FNode, Problem
from unified_planning.plans import ActionInstance, Plan, PlanKind

from .._inputs import Steps

FEATURES = (
    "CONTINUOUS_TIME", "TIMED_EFFECTS", "DURATION_INEQUALITIES", "SELF_OVERLAPPING", "MAKESPAN",
    "STATIC_FLUENTS_IN_DURATIONS", "FLUENTS_IN_DURATIONS", "INT_TYPE_DURATIONS", "REAL_TYPE_DURATIONS",
)


@dataclass(frozen=True)
class GivenPlan:
    steps: list[ActionInstance]
    times: list[tuple[Fraction, Fraction | None]]
    """Empty for a plan without times. Otherwise the steps are in the order of their starts."""

    @staticmethod
    def of(problem: Problem, plan: Plan) -> "GivenPlan":
        if plan.kind in (PlanKind.SEQUENTIAL_PLAN, PlanKind.PARTIAL_ORDER_PLAN):
            return GivenPlan(list(plan.convert_to(PlanKind.SEQUENTIAL_PLAN, problem).actions), [])
        if plan.kind != PlanKind.TIME_TRIGGERED_PLAN or not problem.kind.has_continuous_time():
            raise UPUsageError("bdpo2 takes sequential and partial-order plans, and time-triggered ones for "
                               f"a problem with time, not this {plan.kind.name}")
        timed = sorted(plan.timed_actions, key=lambda each: Fraction(each[0]))
        return GivenPlan([step for _, step, _ in timed], [(start, length) for start, _, length in timed])

    def with_times(self, calls: Sequence[Sequence[str]]) -> Steps:
        return [(start, call, length) for call, (start, length) in zip(calls, self.times)] or calls


def conditions_at(action: DurativeAction, phase: str) -> Iterator[FNode]:
    """`phase` is "at start", "over all" or "at end"."""
    for interval, conditions in action.conditions.items():
        from_start, to_end = interval.lower.is_from_start(), interval.upper.is_from_end()
        phases = {"at start": from_start and not interval.is_left_open(),
                  "over all": from_start and to_end,
                  "at end": to_end and not interval.is_right_open()}
        if phases[phase]:
            yield from conditions


def duration_limits(action: DurativeAction) -> list[tuple[str, FNode]]:
    duration = action.duration
    if duration.lower == duration.upper and not duration.is_left_open() and not duration.is_right_open():
        return [("=", duration.lower)]
    return [(">" if duration.is_left_open() else ">=", duration.lower),
            ("<" if duration.is_right_open() else "<=", duration.upper)]
