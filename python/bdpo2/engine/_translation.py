"""A problem of unified-planning as PDDL, with its plans and names mapped both ways.

The library's PDDLWriter would round numbers, drop bounds and the cost of an action without effects, and fail
on a constant goal. So only its printer of expressions is used. Every name is replaced by a number, which
leaves no keyword, unusual letter or difference of case to go wrong.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from unified_planning.io.pddl_writer import ConverterToPDDLString
from unified_planning.model import (Action, DurativeAction, Effect, FNode, Parameter, Problem, ProblemKind,
                                    Type, UPState, Variable)
from unified_planning.model.problem_kind_versioning import LATEST_PROBLEM_KIND_VERSION
from unified_planning.model.walkers import StateEvaluator
from unified_planning.plans import ActionInstance, SequentialPlan, TimeTriggeredPlan

from .. import Error, InvalidPlanError, Plan, Task, UnsupportedError
from ._assignments import without_repeated_assignments
from ._timing import FEATURES, GivenPlan, conditions_at, duration_limits

_FEATURES = (
    "ACTION_BASED", "FLAT_TYPING", "HIERARCHICAL_TYPING",
    "NEGATIVE_CONDITIONS", "DISJUNCTIVE_CONDITIONS", "EQUALITIES", "EXISTENTIAL_CONDITIONS",
    "UNIVERSAL_CONDITIONS", "STATE_INVARIANTS",
    "CONDITIONAL_EFFECTS", "FORALL_EFFECTS", "STATIC_FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "PLAN_LENGTH", "ACTIONS_COST", "INT_NUMBERS_IN_ACTIONS_COST", "REAL_NUMBERS_IN_ACTIONS_COST",
    "STATIC_FLUENTS_IN_ACTIONS_COST", "FLUENTS_IN_ACTIONS_COST", "FINAL_VALUE",
    "SIMPLE_NUMERIC_PLANNING", "GENERAL_NUMERIC_PLANNING", "INT_FLUENTS", "REAL_FLUENTS", "BOUNDED_TYPES",
    "INCREASE_EFFECTS", "DECREASE_EFFECTS", "STATIC_FLUENTS_IN_NUMERIC_ASSIGNMENTS",
    "FLUENTS_IN_NUMERIC_ASSIGNMENTS", "UNDEFINED_INITIAL_NUMERIC", *FEATURES,
)


def supported_kind() -> ProblemKind:
    return ProblemKind(_FEATURES, version=LATEST_PROBLEM_KIND_VERSION)


class _Printer(ConverterToPDDLString):
    floats_as_decimals = False
    has_met_float = False

    def walk_bool_constant(self, expression: FNode, args: list[str]) -> str:
        return "(and)" if expression.is_true() else "(or)"

    def walk_real_constant(self, expression: FNode, args: list[str]) -> str:
        # The library holds the float 0.1 as 3602879701896397/36028797018963968.
        value = expression.constant_value()
        decimal = Fraction(repr(float(value)))
        is_float = value == float(value) and value != decimal
        self.has_met_float |= is_float
        return str(decimal if is_float and self.floats_as_decimals else value)


def _list(*words: str) -> str:
    return f"({' '.join(words)})"


class Translation:
    def __init__(self, problem: Problem, floats_as_decimals: bool = False) -> None:
        # The library only warns when an engine that was chosen by name does not support a problem.
        if not (kind := problem.kind) <= supported_kind():
            raise UnsupportedError(f"not supported: {', '.join(sorted(kind.features - {*_FEATURES}))}")
        self.is_timed = kind.has_continuous_time()
        if self.is_timed and (problem.epsilon or 0) > Fraction(1, 1000):
            raise UnsupportedError("an epsilon above 0.001 is not supported")
        self._problem = problem
        self._expressions = problem.environment.expression_manager
        self._numbers: dict[object, int] = {}
        self._items: list[Any] = []
        self._has_undefined_values = kind.has_undefined_initial_numeric()
        self._printer = _Printer(problem.environment, self._name)
        self._printer.floats_as_decimals = floats_as_decimals
        self._print = self._printer.convert
        self.invariants = [*map(self._print, (*problem.state_invariants, *self._bounds())),
                           *self._have_values(problem.state_invariants)]
        # The library has no value of the metric for a plan with one of these, so the search leaves them out.
        self.unpriced = [action.name for metric in problem.quality_metrics for action in problem.actions
                         if metric.is_minimize_action_costs() and metric.get_action_cost(action) is None]

    def task(self, with_metric: bool = True, with_goals: bool = True) -> Task:
        """Invariants are checked before each step and at the end, which is in every state."""
        problem = self._problem
        if len(problem.quality_metrics) > 1:
            raise UnsupportedError("several quality metrics are not supported")
        metric = problem.quality_metrics[0] if problem.quality_metrics and with_metric else None
        is_per_step = metric is not None and (metric.is_minimize_action_costs() or
                                              self.is_timed and metric.is_minimize_sequential_plan_length())
        costs = metric if is_per_step else None
        predicates: list[str] = []
        functions = ["(total-cost)"]
        for fluent in problem.fluents:
            declarations = predicates if fluent.type.is_bool_type() else functions
            declarations.append(_list(self._name(fluent), self._typed(fluent.signature)))
        domain = [
            _list(":constants", self._typed(problem.all_objects)),
            _list(":predicates", *predicates),
            _list(":functions", *functions),
            *(self._action(action, costs) for action in problem.actions)]
        instance = [
            "(:domain translated)",
            _list(":init", *self._initial_state(), *self._timed_literals()),
            _list(":goal", self._all_of(problem.goals if with_goals else [], [], self.invariants)),
            "(:metric minimize (total-cost))" if is_per_step else self._metric(metric)]
        domain.insert(0, _list(":types", *self._types()))
        try:
            return Task.from_text("\n".join(["(define (domain translated)", *domain, ")"]),
                                  "\n".join(["(define (problem translated)", *instance, ")"]))
        except Error as error:
            raise type(error)(self.explain(error.cause)) from None

    def has_floats(self) -> bool:
        """Whether `floats_as_decimals` matters to a task that was made."""
        return self._printer.has_met_float

    def to_plan(self, task: Task, given: GivenPlan) -> Plan:
        """Raises InvalidPlanError, whose line is the step's number, for a step of some other problem."""
        problem = self._problem
        actions = {action.name: action for action in problem.actions}
        objects = set(problem.all_objects)
        lines = []
        for number, step in enumerate(given.steps, 1):
            own = actions.get(step.action.name)
            arguments = [each.object() if each.is_object_exp() else None for each in step.actual_parameters]
            if (own is not step.action and own != step.action) or not objects.issuperset(arguments):
                cause = f"step {number}, {step}, is not of this problem"
                raise InvalidPlanError(f"plan:{number}: {cause}", "plan")
            lines.append([self._name(own), *map(self._name, arguments)])
        return Plan.from_steps(task, given.with_times(lines))

    def to_old_plan(self, task: Task, given: GivenPlan) -> Plan:
        """The steps may be of an earlier version of the problem, so they are matched by name."""
        known = {("action", each.name): each for each in self._problem.actions}
        known |= {("object", each.name): each for each in self._problem.all_objects}

        def word(kind: str, name: str) -> str:
            return self._name(known[kind, name]) if (kind, name) in known else "gone"

        lines = [[word("action", step.action.name),
                  *(word("object", str(each)) for each in step.actual_parameters)] for step in given.steps]
        return Plan.from_steps(task, given.with_times(lines), allow_unknown=True)

    def from_plan(self, plan: Plan) -> SequentialPlan | TimeTriggeredPlan:
        calls = ([self._items[int(word[1:])] for word in step[1:-1].split()] for step in plan)
        steps = [ActionInstance(action, arguments) for action, *arguments in calls]
        if not self.is_timed:
            return SequentialPlan(steps, self._problem.environment)
        timed = [(start, step, duration) for step, (start, duration) in zip(steps, plan.times)]
        return TimeTriggeredPlan(timed, self._problem.environment)

    def metric_value(self, cost: Fraction) -> int | Fraction:
        problem = self._problem
        [metric] = problem.quality_metrics
        value = cost
        if metric.is_minimize_expression_on_final_state() or metric.is_maximize_expression_on_final_state():
            # A cost is how much worse the plan makes the expression.
            start = StateEvaluator(problem).evaluate(
                metric.expression, UPState(problem.explicit_initial_values, problem)).constant_value()
            value = start + value if metric.is_minimize_expression_on_final_state() else start - value
        return value.numerator if value.denominator == 1 else value

    def explain(self, message: str) -> str:
        """A message on the PDDL in the problem's own names, less its place in a text that nobody has seen."""
        cause = re.sub(r"^(domain|problem|plan)(:\d+)*: ", "", message.split("\n")[0])
        return re.sub(r"\bn(\d+)\b", lambda name: self._original(name[0], int(name[1])), cause)

    def _original(self, name: str, number: int) -> str:
        return str(self._items[number].name) if number < len(self._items) else name

    def _name(self, item: Any) -> str:
        # An action's hash takes as long as printing it.
        key = (type(item), item.name if isinstance(item, Action) else item)
        number = self._numbers.setdefault(key, len(self._items))
        if number == len(self._items):
            self._items.append(item)
        return f"?n{number}" if isinstance(item, (Parameter, Variable)) else f"n{number}"

    def _typed(self, items: Iterable[Any]) -> str:
        return " ".join(f"{self._name(item)} - {self._name(item.type)}" for item in items)

    def _types(self) -> Iterator[str]:
        """Those that were named so far. The problem does not list one that only a quantifier names."""
        for item in self._items:  # A father that is new joins the list.
            if isinstance(item, Type):
                yield f"{self._name(item)} - {self._name(item.father) if item.father else 'object'}"

    def _all_of(self, conditions: Sequence[FNode], effects: Iterable[Effect], more: list[str]) -> str:
        tests = [each for each in conditions if not (each.is_le() or each.is_lt() or each.is_equals())]
        have_values = self._have_values(tests)
        for effect in effects:
            variables = _list(self._typed(effect.forall))
            have_values += [_list("forall", variables, each) if effect.is_forall() else each
                            for each in self._have_values([effect.condition])]
        return _list("and", *map(self._print, conditions), *have_values, *more)

    def _have_values(self, tests: Iterable[FNode]) -> list[str]:
        """To the library, reading an undefined value is an error even if the test does not depend on it."""
        if not self._has_undefined_values:
            return []
        return sorted({each for test in tests for each in self._reads_values(test.simplify())})

    def _reads_values(self, test: FNode) -> Iterator[str]:
        terms = self._problem.environment.free_vars_extractor.get(test)
        if all(term.type.is_bool_type() or term.fluent() in self._problem.fluents_defaults for term in terms):
            return
        if test.is_fluent_exp():
            yield _list("=", self._print(test), self._print(test))
        elif test.is_exists() or test.is_forall():
            variables = test.variables()
            decides = test.arg(0) if test.is_exists() else self._expressions.Not(test.arg(0))
            yield self._reads_until_true([
                decides.substitute(dict(zip(variables, objects)))
                for objects in product(*(self._problem.objects(each.type) for each in variables))])
        else:
            for part in test.args:
                yield from self._reads_values(part)

    def _reads_until_true(self, cases: Sequence[FNode]) -> str:
        """The library tries a quantifier's objects in order until one decides. Halving keeps it shallow."""
        if len(cases) < 2:
            return _list("and", *(each for case in cases for each in self._reads_values(case)))
        first, rest = cases[:len(cases) // 2], cases[len(cases) // 2:]
        return _list("and", self._reads_until_true(first),
                     _list("or", *map(self._print, first), self._reads_until_true(rest)))

    def _bounds(self) -> Iterator[FNode]:
        static = self._problem.get_static_fluents()
        for fluent in self._problem.fluents:
            if fluent not in static:
                variables = [Variable(each.name, each.type, fluent.environment) for each in fluent.signature]
                yield from self._bounds_of(fluent(*variables), variables)

    def _bounds_of(self, value: FNode, variables: Sequence[Variable]) -> Iterator[FNode]:
        if (kind := value.fluent().type).is_bool_type():
            return
        for low, high in ((kind.lower_bound, value), (value, kind.upper_bound)):
            if low is not None and high is not None:
                bound = self._expressions.LE(low, high)
                yield self._expressions.Forall(bound, *variables) if variables else bound

    def _invariants_changed_by(self, effects: Iterable[Effect]) -> list[FNode]:
        changed = {effect.fluent.fluent() for effect in effects}
        terms_in = self._problem.environment.free_vars_extractor.get
        return [each for each in self._problem.state_invariants
                if any(term.fluent() in changed for term in terms_in(each))]

    def _point(self, conditions: Sequence[FNode], effects: Sequence[Effect]) -> tuple[str, list[str]]:
        """In a timed task a point checks only what it changes, or no two could be simultaneous."""
        invariants = self.invariants
        if self.is_timed:
            bounds = (each for effect in effects for each in self._bounds_of(effect.fluent, effect.forall))
            invariants = [*map(self._print, (*self._invariants_changed_by(effects), *bounds))]
        return (self._all_of(conditions, effects, invariants),
                [self._effect(effect) for effect in without_repeated_assignments(effects)])

    def _action(self, action: Action, costs: Any) -> str:
        def point(phase: str) -> tuple[str, list[str]]:
            effects = (each for timing, listed in action.effects.items() for each in listed
                       if phase == ("at start" if timing.is_from_start() else "at end"))
            return self._point([*conditions_at(action, phase)], [*effects])

        is_durative = isinstance(action, DurativeAction)
        precondition, effects = (point("at start") if is_durative
                                 else self._point(action.preconditions, action.effects))
        if costs is not None:
            is_priced = costs.is_minimize_action_costs()
            cost = costs.get_action_cost(action) if is_priced else self._expressions.Int(1)
            if cost is None:
                precondition = "(or)"
            else:
                effects.append(_list("increase (total-cost)", self._print(cost)))
        head = (self._name(action), ":parameters", _list(self._typed(action.parameters)))
        if not is_durative:
            return _list(":action", *head, ":precondition", precondition, ":effect", _list("and", *effects))
        limits = (_list(sign, "?duration", self._print(bound)) for sign, bound in duration_limits(action))
        at_end, end_effects = point("at end")
        return _list(":durative-action", *head, ":duration", _list("and", *limits), ":condition",
                     f"(and (at start {precondition}) (over all {point('over all')[0]}) (at end {at_end}))",
                     ":effect", _list("and", _list("at start", _list("and", *effects)),
                                      _list("at end", _list("and", *end_effects))))

    def _effect(self, effect: Effect) -> str:
        fluent, value = self._print(effect.fluent), self._print(effect.value)
        if not effect.fluent.type.is_bool_type():
            verb = "increase" if effect.is_increase() else "decrease" if effect.is_decrease() else "assign"
            text = _list(verb, fluent, value)
        elif effect.value.is_bool_constant():
            text = fluent if effect.value.is_true() else _list("not", fluent)
        else:
            text = f"(and (when {value} {fluent}) (when (not {value}) (not {fluent})))"
        if effect.is_conditional():
            text = _list("when", self._print(effect.condition), text)
        return _list("forall", _list(self._typed(effect.forall)), text) if effect.is_forall() else text

    def _initial_state(self) -> Iterator[str]:
        values = {}
        # Problem.initial_values would list every atom that is false by default too.
        for fluent, default in self._problem.fluents_defaults.items():
            if not default.is_false():
                for objects in product(*(self._problem.objects(each.type) for each in fluent.signature)):
                    values[_list(self._name(fluent), *map(self._name, objects))] = default
        for term, value in self._problem.explicit_initial_values.items():
            values[self._print(term)] = value
        for term, value in values.items():
            if not value.is_false():
                yield term if value.is_true() else _list("=", term, self._print(value))

    def _timed_literals(self) -> Iterator[str]:
        for timing, effects in self._problem.timed_effects.items():
            for effect in effects:
                is_literal = effect.value.is_bool_constant() and not effect.is_conditional()
                if not is_literal or effect.is_forall() or self._invariants_changed_by([effect]):
                    raise UnsupportedError(f"the timed effect {effect} is not supported: it must set one "
                                           "Boolean that no state invariant reads")
                yield _list("at", str(timing.delay), self._effect(effect))

    def _metric(self, metric: Any) -> str:
        if metric is None or metric.is_minimize_sequential_plan_length() or metric.is_minimize_makespan():
            return ""
        verb = "minimize" if metric.is_minimize_expression_on_final_state() else "maximize"
        return _list(":metric", verb, self._print(metric.expression))
