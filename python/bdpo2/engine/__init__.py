"""The engine for unified-planning: a one-shot planner, an anytime planner, a plan repairer and a validator.

    bdpo2.engine.register()
    with OneshotPlanner(name="bdpo2") as planner:
        result = planner.solve(problem, warm_start_plan=plan, timeout=10)
"""

import inspect
import warnings
from collections.abc import Generator, Iterator
from typing import IO, Any
from weakref import WeakSet

from unified_planning.engines import (AnytimeGuarantee, Engine, OptimalityGuarantee, PlanGenerationResult,
                                      ValidationResult)
from unified_planning.engines.mixins import (AnytimePlannerMixin, OneshotPlannerMixin, PlanRepairerMixin,
                                             PlanValidatorMixin)
from unified_planning.environment import Environment, get_environment
from unified_planning.exceptions import UPUsageError
from unified_planning.model import Problem, ProblemKind
from unified_planning.plans import Plan, PlanKind

from .. import optimise
from ._solving import Request
from ._translation import supported_kind
from ._validating import NAME, validation_result

__all__ = ["Bdpo2Engine", "register"]

# The library's own version number is that of whichever git repository it is run in.
if not hasattr(OneshotPlannerMixin, "_solve_with_params"):
    raise ImportError("bdpo2.engine needs unified-planning 1.3 or later")


def register(environment: Environment | None = None) -> None:
    """Makes the engine known as "bdpo2" in an environment, by default the global one."""
    factory = get_environment(environment).factory
    if NAME not in factory.engines:
        factory.add_engine(NAME, __name__, Bdpo2Engine.__name__)


class Bdpo2Engine(Engine, OneshotPlannerMixin, AnytimePlannerMixin, PlanRepairerMixin, PlanValidatorMixin):
    """Its parameters are the options of `bdpo2.optimise`. A call's `timeout` replaces `time_limit`."""

    def __init__(self, **options: Any) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        AnytimePlannerMixin.__init__(self)
        PlanRepairerMixin.__init__(self)
        inspect.signature(optimise).bind(**options)
        self._options = options
        self._searches: WeakSet[Generator[PlanGenerationResult, None, None]] = WeakSet()

    @property
    def name(self) -> str:
        return NAME

    @staticmethod
    def supported_kind() -> ProblemKind:
        return supported_kind()

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        return bool(problem_kind <= supported_kind())

    @staticmethod
    def supports_plan(plan_kind: PlanKind) -> bool:
        return bool(plan_kind in (PlanKind.SEQUENTIAL_PLAN, PlanKind.TIME_TRIGGERED_PLAN))

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return bool(optimality_guarantee == OptimalityGuarantee.SATISFICING)

    @staticmethod
    def ensures(anytime_guarantee: AnytimeGuarantee) -> bool:
        return bool(anytime_guarantee == AnytimeGuarantee.INCREASING_QUALITY)

    def _solve(self, problem: Problem, heuristic: object = None, timeout: float | None = None,
               output_stream: IO[str] | None = None) -> PlanGenerationResult:
        return self._solve_with_params(problem, heuristic, timeout, output_stream)

    def _solve_with_params(self, problem: Problem, heuristic: object = None, timeout: float | None = None,
                           output_stream: IO[str] | None = None, warm_start_plan: Plan | None = None,
                           **options: Any) -> PlanGenerationResult:
        if heuristic is not None:
            warnings.warn(f"{NAME} ignores the heuristic", stacklevel=3)
        request = Request(problem, timeout, output_stream, {**self._options, **options})
        [result] = request.results(warm_start_plan, anytime=False)
        return result

    def _get_solutions(self, problem: Problem, timeout: float | None = None,
                       output_stream: IO[str] | None = None) -> Iterator[PlanGenerationResult]:
        return self._get_solutions_with_params(problem, timeout, output_stream)

    def _get_solutions_with_params(self, problem: Problem, timeout: float | None = None,
                                   output_stream: IO[str] | None = None, warm_start_plan: Plan | None = None,
                                   **options: Any) -> Iterator[PlanGenerationResult]:
        request = Request(problem, timeout, output_stream, {**self._options, **options})
        results = request.results(warm_start_plan, anytime=True)
        self._searches.add(results)
        return results

    def _repair(self, problem: Problem, plan: Plan) -> PlanGenerationResult:
        return self._solve_with_params(problem, warm_start_plan=plan, repair=True)

    def destroy(self) -> None:
        """Stops the searches whose generators are still open."""
        for results in list(self._searches):
            results.close()

    def _validate(self, problem: Problem, plan: Plan) -> ValidationResult:
        if not self.supports_plan(plan.kind):
            raise UPUsageError(f"{NAME} validates sequential and timed plans, not a {plan.kind.name}")
        return validation_result(problem, plan)
