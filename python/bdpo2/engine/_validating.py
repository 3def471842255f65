"""Validating a plan of unified-planning."""

import time
from collections.abc import Iterable

from unified_planning.engines import (FailedValidationReason, LogLevel, LogMessage, ValidationResult,
                                      ValidationResultStatus)
from unified_planning.model import Problem
from unified_planning.plans import ActionInstance, Plan

from .. import InputError, InvalidPlanError, Task, UnsupportedError, Validation, validate
from ._timing import GivenPlan
from ._translation import Translation

NAME = "bdpo2"


def log(level: LogLevel, messages: Iterable[str]) -> list[LogMessage]:
    return [LogMessage(level, message) for message in messages]


def no_cost_for(action: str) -> str:
    return f"the metric has no cost for {action}, and no default"


def unpriced_step(translation: Translation, steps: list[ActionInstance]) -> str | None:
    return next((step.action.name for step in steps if step.action.name in translation.unpriced), None)


def check(translation: Translation, task: Task, given: GivenPlan) -> Validation:
    try:
        verdict = validate(translation.to_plan(task, given))
    except InvalidPlanError as error:
        return Validation(False, reason=error.cause, failed_step=error.line and error.line - 1)
    if verdict:
        return verdict
    # The PDDL notices a broken invariant one step late.
    done = given.steps[:verdict.failed_step]
    if translation.invariants and done and not translation.is_timed:
        aimless = translation.task(with_metric=False, with_goals=False)
        unbroken = validate(translation.to_plan(aimless, GivenPlan(done, [])))
        if not unbroken:
            reason = f"step {len(done)}, {done[-1]}, breaks a bound or an invariant: "
            return Validation(False, None, reason + translation.explain(str(unbroken.reason)), len(done) - 1)
    return Validation(False, None, translation.explain(str(verdict.reason)), verdict.failed_step)


def _validation(problem: Problem, plan: GivenPlan) -> ValidationResult:
    translation = Translation(problem)
    is_measured = bool(problem.quality_metrics)
    try:
        if name := unpriced_step(translation, plan.steps):
            raise InputError(no_cost_for(name))
        task = translation.task()
        remarks = list(map(translation.explain, task.warnings))
    except (InputError, UnsupportedError) as error:
        # Whether a plan is valid does not depend on the metric.
        task, is_measured = translation.task(with_metric=False), False
        remarks = [f"the metric was not evaluated: {error.cause}"]
    messages = log(LogLevel.WARNING, remarks)
    verdict = check(translation, task, plan)
    if verdict.exact_cost is not None:
        values = None
        if is_measured:
            values = {problem.quality_metrics[0]: translation.metric_value(verdict.exact_cost)}
        return ValidationResult(ValidationResultStatus.VALID, NAME, messages, values)
    messages += log(LogLevel.INFO, [str(verdict.reason)])
    if verdict.failed_step is None:
        return ValidationResult(ValidationResultStatus.INVALID, NAME, messages,
                                reason=FailedValidationReason.UNSATISFIED_GOALS)
    return ValidationResult(ValidationResultStatus.INVALID, NAME, messages,
                            reason=FailedValidationReason.INAPPLICABLE_ACTION,
                            inapplicable_action=plan.steps[verdict.failed_step])


def validation_result(problem: Problem, plan: Plan) -> ValidationResult:
    start = time.monotonic()
    try:
        result = _validation(problem, GivenPlan.of(problem, plan))
    except (InputError, UnsupportedError) as error:
        result = ValidationResult(ValidationResultStatus.UNKNOWN, NAME, log(LogLevel.ERROR, [error.cause]))
    result.metrics = {"engine_internal_time": str(time.monotonic() - start)}
    return result
