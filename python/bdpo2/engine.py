"""The engine for unified-planning: a one-shot planner, an anytime planner and a plan validator.

    bdpo2.engine.register()
    with OneshotPlanner(name="bdpo2") as planner:
        result = planner.solve(problem, warm_start_plan=plan, timeout=10)
"""

import inspect
import time
import warnings
from collections.abc import Generator, Iterable, Iterator
from fractions import Fraction
from typing import IO, Any
from weakref import WeakSet

from unified_planning.engines import (
    AnytimeGuarantee, Engine, FailedValidationReason, LogLevel, LogMessage, OptimalityGuarantee,
    PlanGenerationResult, PlanGenerationResultStatus as Status, ValidationResult, ValidationResultStatus)
from unified_planning.engines.mixins import AnytimePlannerMixin, OneshotPlannerMixin, PlanValidatorMixin
from unified_planning.environment import Environment, get_environment
from unified_planning.exceptions import UPUsageError, UPValueError
from unified_planning.model import Problem, ProblemKind, UPState
from unified_planning.model.problem_kind_versioning import LATEST_PROBLEM_KIND_VERSION
from unified_planning.model.walkers import StateEvaluator
from unified_planning.plans import ActionInstance, Plan, PlanKind, SequentialPlan

from . import (Error, InputError, InvalidPlanError, NoPlanError, Result, Solution, Task, UnsupportedError,
               Validation, improvements, optimise, validate)
from ._results import Cost
from ._translation import Translation

__all__ = ["Bdpo2Engine", "register"]

_NAME = "bdpo2"
_FEATURES = (
    "ACTION_BASED", "FLAT_TYPING", "HIERARCHICAL_TYPING",
    "NEGATIVE_CONDITIONS", "DISJUNCTIVE_CONDITIONS", "EQUALITIES", "EXISTENTIAL_CONDITIONS",
    "UNIVERSAL_CONDITIONS", "STATE_INVARIANTS",
    "CONDITIONAL_EFFECTS", "FORALL_EFFECTS", "STATIC_FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "PLAN_LENGTH", "ACTIONS_COST", "INT_NUMBERS_IN_ACTIONS_COST", "REAL_NUMBERS_IN_ACTIONS_COST",
    "STATIC_FLUENTS_IN_ACTIONS_COST", "UNDEFINED_INITIAL_NUMERIC",
)
_WITHOUT_PLAN = {"unsolvable": Status.UNSOLVABLE_PROVEN, "time_limit": Status.TIMEOUT,
                 "memory_limit": Status.MEMOUT}


def register(environment: Environment | None = None) -> None:
    """Makes the engine known as "bdpo2" in an environment, by default the global one."""
    factory = get_environment(environment).factory
    if _NAME not in factory.engines:
        factory.add_engine(_NAME, __name__, Bdpo2Engine.__name__)


def _steps_of(problem: Problem, plan: Plan) -> list[ActionInstance]:
    if plan.kind not in (PlanKind.SEQUENTIAL_PLAN, PlanKind.PARTIAL_ORDER_PLAN):
        raise UPUsageError(f"{_NAME} takes sequential and partial-order plans, not a {plan.kind.name}")
    return list(plan.convert_to(PlanKind.SEQUENTIAL_PLAN, problem).actions)


def _translate(problem: Problem) -> Translation:
    # The library only warns when an engine that was chosen by name does not support a problem. Leaving a
    # feature out could give a wrong plan.
    kind = problem.kind
    if not Bdpo2Engine.supports(kind):
        raise UnsupportedError(f"{_NAME} does not support {', '.join(sorted(kind.features - {*_FEATURES}))}")
    return Translation(problem)


def _check(translation: Translation, task: Task, steps: list[ActionInstance]) -> Validation:
    try:
        verdict = validate(translation.to_plan(task, steps))
    except InvalidPlanError as error:
        return Validation(False, reason=error.cause, failed_step=error.line and error.line - 1)
    if verdict:
        return verdict
    # The PDDL notices a broken invariant one step late.
    done = steps[:verdict.failed_step]
    if translation.invariants and done:
        unbroken = validate(translation.to_plan(translation.task(with_metric=False, with_goals=False), done))
        if not unbroken:
            reason = f"step {len(done)}, {done[-1]}, breaks a bound or an invariant: "
            return Validation(False, None, reason + translation.explain(str(unbroken.reason)), len(done) - 1)
    return Validation(False, None, translation.explain(str(verdict.reason)), verdict.failed_step)


def _metric_value(problem: Problem, cost: Cost) -> int | Fraction:
    [metric] = problem.quality_metrics
    value = Fraction(cost)
    if metric.is_minimize_expression_on_final_state() or metric.is_maximize_expression_on_final_state():
        # A cost is how much worse the plan makes the expression.
        start = StateEvaluator(problem).evaluate(
            metric.expression, UPState(problem.explicit_initial_values, problem)).constant_value()
        value = start + value if metric.is_minimize_expression_on_final_state() else start - value
    return value.numerator if value.denominator == 1 else value


class Bdpo2Engine(Engine, OneshotPlannerMixin, AnytimePlannerMixin, PlanValidatorMixin):
    """Its parameters are the options of `bdpo2.optimise`. A call's `timeout` replaces `time_limit`."""

    def __init__(self, **options: Any) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        AnytimePlannerMixin.__init__(self)
        inspect.signature(optimise).bind(**options)
        self._options = options
        self._searches: WeakSet[Generator[PlanGenerationResult, None, None]] = WeakSet()

    @property
    def name(self) -> str:
        return _NAME

    @staticmethod
    def supported_kind() -> ProblemKind:
        return ProblemKind(_FEATURES, version=LATEST_PROBLEM_KIND_VERSION)

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        return bool(problem_kind <= Bdpo2Engine.supported_kind())

    @staticmethod
    def supports_plan(plan_kind: PlanKind) -> bool:
        return bool(plan_kind == PlanKind.SEQUENTIAL_PLAN)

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
            warnings.warn(f"{_NAME} ignores the heuristic", stacklevel=3)
        request = _Request(problem, timeout, output_stream, {**self._options, **options})
        [result] = request.results(warm_start_plan, anytime=False)
        return result

    def _get_solutions(self, problem: Problem, timeout: float | None = None,
                       output_stream: IO[str] | None = None) -> Iterator[PlanGenerationResult]:
        return self._get_solutions_with_params(problem, timeout, output_stream)

    def _get_solutions_with_params(self, problem: Problem, timeout: float | None = None,
                                   output_stream: IO[str] | None = None, warm_start_plan: Plan | None = None,
                                   **options: Any) -> Iterator[PlanGenerationResult]:
        request = _Request(problem, timeout, output_stream, {**self._options, **options})
        results = request.results(warm_start_plan, anytime=True)
        self._searches.add(results)
        return results

    def destroy(self) -> None:
        """Stops the searches whose generators are still open."""
        for results in list(self._searches):
            results.close()

    def _validate(self, problem: Problem, plan: Plan) -> ValidationResult:
        start = time.monotonic()
        if not self.supports_plan(plan.kind):
            raise UPUsageError(f"{_NAME} validates sequential plans, not a {plan.kind.name}")
        try:
            result = _validation(problem, plan)
        except (InputError, UnsupportedError) as error:
            log = _log(LogLevel.ERROR, [error.cause])
            result = ValidationResult(ValidationResultStatus.UNKNOWN, _NAME, log)
        result.metrics = {"engine_internal_time": str(time.monotonic() - start)}
        return result


def _log(level: LogLevel, messages: Iterable[str]) -> list[LogMessage]:
    return [LogMessage(level, message) for message in messages]


def _validation(problem: Problem, plan: SequentialPlan) -> ValidationResult:
    translation = _translate(problem)
    is_measured = bool(problem.quality_metrics)
    try:
        task = translation.task()
        remarks = list(task.warnings)
    except (InputError, UnsupportedError) as error:
        # Whether a plan is valid does not depend on the metric.
        task, is_measured = translation.task(with_metric=False), False
        remarks = [f"the metric was not evaluated: {error.cause}"]
    log = _log(LogLevel.WARNING, map(translation.explain, remarks))
    verdict = _check(translation, task, plan.actions)
    if verdict.cost is not None:
        values = {problem.quality_metrics[0]: _metric_value(problem, verdict.cost)} if is_measured else None
        return ValidationResult(ValidationResultStatus.VALID, _NAME, log, values)
    log += _log(LogLevel.INFO, [str(verdict.reason)])
    if verdict.failed_step is None:
        return ValidationResult(ValidationResultStatus.INVALID, _NAME, log,
                                reason=FailedValidationReason.UNSATISFIED_GOALS)
    return ValidationResult(ValidationResultStatus.INVALID, _NAME, log,
                            reason=FailedValidationReason.INAPPLICABLE_ACTION,
                            inapplicable_action=plan.actions[verdict.failed_step])


class _Request:
    """One call of `solve` or `get_solutions`."""

    def __init__(self, problem: Problem, timeout: float | None, output: IO[str] | None,
                 options: dict[str, Any]) -> None:
        self._start = time.monotonic()
        self._problem = problem
        self._timeout = timeout
        self._output = output
        self._options = options

    def results(self, warm_start: Plan | None, anytime: bool) -> Generator[PlanGenerationResult, None, None]:
        try:
            self._translation = _translate(self._problem)
        except UnsupportedError as error:
            yield self._failure(Status.UNSUPPORTED_PROBLEM, error.cause)
            return
        try:
            task = self._translation.task()
        except (InputError, UnsupportedError) as error:
            yield self._failure(Status.UNSUPPORTED_PROBLEM, self._translation.explain(error.cause))
            return
        plan = None
        if warm_start is not None:
            steps = _steps_of(self._problem, warm_start)
            if not (verdict := _check(self._translation, task, steps)):
                raise UPValueError(f"the warm start plan is invalid: {verdict.reason}")
            plan = self._translation.to_plan(task, steps)
        if self._timeout is not None:
            self._options["time_limit"] = max(0.0, self._timeout - self._seconds())
        with improvements(task, plan, **self._options) as run:
            try:
                for solution in run:
                    self._write(f"{self._seconds():.2f} s: cost {solution.cost}, {len(solution.plan)} steps")
                    if anytime:
                        yield self._success(Status.INTERMEDIATE, solution)
                last = self._conclusion(run.result())
            except NoPlanError as error:
                status = _WITHOUT_PLAN.get(error.ending, Status.UNSOLVABLE_INCOMPLETELY)
                last = self._failure(status, self._translation.explain(error.cause))
            except (InputError, UnsupportedError) as error:
                last = self._failure(Status.UNSUPPORTED_PROBLEM, self._translation.explain(error.cause))
            except Error as error:
                last = self._failure(Status.INTERNAL_ERROR, self._translation.explain(error.cause))
        yield last

    def _seconds(self) -> float:
        return time.monotonic() - self._start

    def _write(self, line: str) -> None:
        if self._output is not None:
            print(line, file=self._output, flush=True)

    def _failure(self, status: Status, message: str) -> PlanGenerationResult:
        self._write(message)
        return PlanGenerationResult(status, None, _NAME, {"engine_internal_time": str(self._seconds())},
                                    _log(LogLevel.ERROR, [message]))

    def _success(self, status: Status, solution: Solution) -> PlanGenerationResult:
        metrics = {"engine_internal_time": str(self._seconds())}
        if self._problem.quality_metrics:
            metrics["metric_value"] = str(_metric_value(self._problem, solution.cost))
        return PlanGenerationResult(status, self._translation.from_plan(solution.plan), _NAME, metrics)

    def _conclusion(self, result: Result) -> PlanGenerationResult:
        # The library reserves SOLVED_OPTIMALLY for problems with a metric.
        is_optimal = result.optimal and self._problem.quality_metrics
        last = self._success(Status.SOLVED_OPTIMALLY if is_optimal else Status.SOLVED_SATISFICING, result)
        last.metrics["ending"] = result.ending
        last.log_messages = _log(LogLevel.WARNING, map(self._translation.explain, result.warnings))
        return last
