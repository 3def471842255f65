"""Solving a problem of unified-planning, or improving a plan for it."""

import time
from collections.abc import Generator
from typing import IO, Any

from unified_planning.engines import LogLevel, PlanGenerationResult
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.exceptions import UPUsageError, UPValueError
from unified_planning.model import Problem
from unified_planning.plans import ActionInstance, Plan, PlanKind

from .. import Error, InputError, Interrupted, NoPlanError, Result, Solution, UnsupportedError, improvements
from ._translation import Translation
from ._validating import NAME, check, log

_WITHOUT_PLAN = {"unsolvable": Status.UNSOLVABLE_PROVEN, "time_limit": Status.TIMEOUT,
                 "memory_limit": Status.MEMOUT}


def _steps_of(problem: Problem, plan: Plan) -> list[ActionInstance]:
    if plan.kind not in (PlanKind.SEQUENTIAL_PLAN, PlanKind.PARTIAL_ORDER_PLAN):
        raise UPUsageError(f"{NAME} takes sequential and partial-order plans, not a {plan.kind.name}")
    return list(plan.convert_to(PlanKind.SEQUENTIAL_PLAN, problem).actions)


class Request:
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
            self._translation = Translation(self._problem)
            task = self._translation.task()
        except (InputError, UnsupportedError) as error:
            yield self._failure(Status.UNSUPPORTED_PROBLEM, error.cause)
            return
        plan = None
        if warm_start is not None:
            steps = _steps_of(self._problem, warm_start)
            if not (verdict := check(self._translation, task, steps)):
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
            except Interrupted as interrupt:
                if interrupt.result is not None:
                    interrupt.result = self._conclusion(interrupt.result)
                raise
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
        return PlanGenerationResult(status, None, NAME, {"engine_internal_time": str(self._seconds())},
                                    log(LogLevel.ERROR, [message]))

    def _success(self, status: Status, solution: Solution) -> PlanGenerationResult:
        metrics = {"engine_internal_time": str(self._seconds())}
        if self._problem.quality_metrics:
            metrics["metric_value"] = str(self._translation.metric_value(solution.cost))
        return PlanGenerationResult(status, self._translation.from_plan(solution.plan), NAME, metrics)

    def _conclusion(self, result: Result) -> PlanGenerationResult:
        # The library reserves SOLVED_OPTIMALLY for problems with a metric.
        is_optimal = result.optimal and self._problem.quality_metrics
        last = self._success(Status.SOLVED_OPTIMALLY if is_optimal else Status.SOLVED_SATISFICING, result)
        last.metrics["ending"] = result.ending
        last.log_messages = log(LogLevel.WARNING, map(self._translation.explain, result.warnings))
        return last
