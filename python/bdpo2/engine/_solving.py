"""Solving a problem of unified-planning, or improving or repairing a plan for it."""

import inspect
import time
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import IO, Any

from unified_planning.engines import LogLevel, PlanGenerationResult
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.exceptions import UPValueError
from unified_planning.model import Problem
from unified_planning.plans import Plan

from .. import (Error, InputError, Interrupted, InvalidPlanError, NoPlanError, Result, Run, Solution, Task,
                UnsupportedError, improvements, validate)
from .._inputs import as_plan
from ._timing import GivenPlan
from ._translation import Translation
from ._validating import NAME, check, log, no_cost_for, unpriced_step

_DEFAULT_TIME_LIMIT = inspect.signature(improvements).parameters["time_limit"].default
_FLOATS = "the search read floats as decimals, so it proves nothing; give Fractions for a proof"
_WITHOUT_PLAN = {"unsolvable": Status.UNSOLVABLE_PROVEN, "time_limit": Status.TIMEOUT,
                 "memory_limit": Status.MEMOUT}


def _may_replace(task: Task, plan: Sequence[str], earlier: Sequence[str] | None) -> bool:
    cost = validate(task, plan).exact_cost
    bound = None if earlier is None else validate(task, earlier).exact_cost
    return cost is not None and (bound is None or cost <= bound)


def _status_of(error: Error) -> Status:
    if isinstance(error, NoPlanError):
        return _WITHOUT_PLAN.get(error.ending, Status.UNSOLVABLE_INCOMPLETELY)
    is_refusal = isinstance(error, (InputError, UnsupportedError))
    return Status.UNSUPPORTED_PROBLEM if is_refusal else Status.INTERNAL_ERROR


class Request:
    """One call of `solve` or `get_solutions`."""

    def __init__(self, problem: Problem, timeout: float | None, output: IO[str] | None,
                 options: dict[str, Any]) -> None:
        self._start = time.monotonic()
        self._problem = problem
        self._output = output
        self._options = dict(options)
        time_limit = self._options.pop("time_limit", _DEFAULT_TIME_LIMIT)
        self._timeout = time_limit if timeout is None else timeout
        self._has_started = False
        self._repairs = bool(options.get("repair") or options.get("closest"))

    def results(self, warm_start: Plan | None, anytime: bool) -> Generator[PlanGenerationResult, None, None]:
        try:
            self._translation = Translation(self._problem)
            task = self._task = self._translation.task()
        except (InputError, UnsupportedError) as error:
            yield self._failure(Status.UNSUPPORTED_PROBLEM, error.cause)
            return
        best: Solution | None = None
        try:
            with closing(self._search(task, self._checked(task, warm_start))) as solutions:
                for found in solutions:
                    if isinstance(found, Result):
                        last = self._conclusion(found)
                    elif best is None or str(found.plan) != str(best.plan):
                        best = found
                        self._write(f"{self._seconds():.2f} s: cost {best.cost}, {len(best.plan)} steps")
                        if anytime:
                            yield self._success(Status.INTERMEDIATE, best)
        except Interrupted as interrupt:
            result = getattr(interrupt, "result", None)
            if result is not None and validate(task, result.plan):
                best = result
            interrupt.result = None if best is None else self._success(Status.SOLVED_SATISFICING, best)
            raise
        except InvalidPlanError as error:
            raise UPValueError(self._translation.explain(error.cause)) from None  # A step to keep fails.
        except Error as error:
            if not self._has_started:
                raise  # A bad option.
            status = _status_of(error)
            if status == Status.UNSOLVABLE_PROVEN and self._translation.unpriced:
                status = Status.UNSOLVABLE_INCOMPLETELY
            last = self._failure(status, self._translation.explain(error.cause))
            if best is not None and best.subplanner:
                last = replace(self._success(Status.SOLVED_SATISFICING, best), log_messages=last.log_messages)
        last.log_messages += log(LogLevel.WARNING, (f"{no_cost_for(name)}, so that action is not used"
                                                    for name in self._translation.unpriced))
        yield last

    def _checked(self, task: Task, warm_start: Plan | None) -> Sequence[str] | None:
        if warm_start is None:
            return None
        given = GivenPlan.of(self._problem, warm_start)
        if self._repairs:
            return self._translation.to_old_plan(task, given)
        if name := unpriced_step(self._translation, given.steps):
            raise UPValueError(f"the warm start plan cannot be measured: {no_cost_for(name)}")
        if verdict := check(self._translation, task, given):
            return self._translation.to_plan(task, given)
        with suppress(InvalidPlanError):
            if spaced := self._translation.to_plan(task, given).spaced_out():
                return spaced
        raise UPValueError(f"the warm start plan is invalid: {verdict.reason}")

    def _search(self, task: Task, plan: Sequence[str] | None) -> Generator[Solution, None, None]:
        """Yields the solutions of `task`, and last a Result."""
        # Exact floats soon pass the digits that the search has. So it takes them for decimals, for as long as
        # its plans hold, and get no dearer, with the exact values too.
        best = plan
        if self._translation.has_floats():
            decimal = Translation(self._problem, floats_as_decimals=True).task()
            if plan is None or self._repairs or validate(decimal, plan):
                with suppress(NoPlanError, InvalidPlanError), self._run(decimal, plan) as run:
                    for solution in run:
                        to_beat = None if self._options.get("closest") else best
                        if not _may_replace(task, solution.plan, to_beat):
                            break
                        best = solution.plan
                        yield solution
                    else:
                        result = run.result()
                        is_proof = result.ending in ("optimal", "closest")
                        yield replace(result, ending="exhausted" if is_proof else result.ending,
                                      warnings=(*result.warnings, _FLOATS))
                        return
        # Changes count from the plan that was given.
        start, also = (plan, [best]) if self._repairs and best is not plan else (best, [])
        with self._run(task, start, also) as run:
            yield from run
            yield run.result()

    def _run(self, task: Task, plan: Sequence[str] | None, also: Sequence[Sequence[str] | None] = ()) -> Run:
        left = None if self._timeout is None else max(0.0, self._timeout - self._seconds())
        options: dict[str, Any] = {**self._options, "also": [*self._options.get("also", ()), *also]}
        run = improvements(task, plan, time_limit=left, **options)
        self._has_started = True
        return run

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
        # The solution's own cost may be that of floats read as decimals, or of rounded durations.
        plan = as_plan(self._task, solution.plan).with_exact_durations()
        cost = validate(plan).exact_cost if self._problem.quality_metrics else None
        if cost is not None:
            metrics["metric_value"] = str(self._translation.metric_value(cost))
        return PlanGenerationResult(status, self._translation.from_plan(plan), NAME, metrics)

    def _conclusion(self, result: Result) -> PlanGenerationResult:
        # The library reserves SOLVED_OPTIMALLY for problems with a metric.
        is_optimal = result.optimal and self._problem.quality_metrics
        last = self._success(Status.SOLVED_OPTIMALLY if is_optimal else Status.SOLVED_SATISFICING, result)
        last.metrics["ending"] = result.ending
        if self._repairs:
            last.metrics["changes"] = str(result.changes)
        last.log_messages = log(LogLevel.WARNING, map(self._translation.explain, result.warnings))
        return last
