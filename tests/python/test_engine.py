"""The engine against unified-planning itself, whose own validator is the judge."""

import io
import random
import unittest
import warnings
from fractions import Fraction
from itertools import product

from samples import COURIER, COURIER_COST
from watching import is_at_rest

try:
    import unified_planning.shortcuts as up
except ImportError as error:
    raise unittest.SkipTest(f"needs unified-planning: {error}")
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines import (SequentialPlanValidator, TimeTriggeredPlanValidator,
                                      ValidationResultStatus)
from unified_planning.exceptions import UPValueError
from unified_planning.io import PDDLReader
from unified_planning.plans import SequentialPlan, TimeTriggeredPlan
from unified_planning.test.examples import get_example_problems

import bdpo2.engine

bdpo2.engine.register()
JUDGE = SequentialPlanValidator()
JUDGE.skip_checks = True  # Release 1.3.0 can judge undefined values, but does not declare so.
EXAMPLES = get_example_problems()
SUPPORTED = {name: case for name, case in EXAMPLES.items()
             if bdpo2.engine.Bdpo2Engine.supports(case.problem.kind)}
DECLARED = {name: case for name, case in SUPPORTED.items() if not case.problem.kind.has_continuous_time()}


def solve(problem, **arguments):
    with up.OneshotPlanner(name="bdpo2", params={"threads": 1, "work_limit": 50_000}) as planner:
        return planner.solve(problem, **arguments)


def courier():
    reader = PDDLReader()
    problem = reader.parse_problem(*map(str, COURIER[:2]))
    return problem, reader.parse_plan(problem, str(COURIER[2]))


def river(names=("stone", "on", "near", "hop", "a", "b", "c", "d"), cost=2):
    """The detour takes three hops and the best plan one."""
    kind = up.UserType(names[0])
    on, near = up.Fluent(names[1], x=kind), up.Fluent(names[2], x=kind, X=kind)
    hop = up.InstantaneousAction(names[3], **{"from": kind, "to ?": kind})
    start, end = hop.parameters
    hop.add_precondition(on(start) & near(start, end))
    hop.add_effect(on(start), False)
    hop.add_effect(on(end), True)
    a, b, c, d = stones = [up.Object(name, kind) for name in names[4:]]
    problem = up.Problem("the river!", initial_defaults={up.BoolType(): False})
    problem.add_fluents([on, near])
    problem.add_action(hop)
    problem.add_objects(stones)
    for fact in (on(a), near(a, b), near(b, c), near(c, d), near(a, d)):
        problem.set_initial_value(fact, True)
    problem.add_goal(on(d))
    problem.add_quality_metric(up.MinimizeActionCosts({}, default=cost))
    return problem, SequentialPlan([hop(a, b), hop(b, c), hop(c, d)])


def tank(kind=up.IntType(), start=2, pour=3, goal=7):
    """Pouring raises the level and spends; draining lowers it by one."""
    problem = up.Problem()
    level = problem.add_fluent("level", kind, default_initial_value=start)
    spent = problem.add_fluent("spent", up.RealType(), default_initial_value=10)
    fill, drain = up.InstantaneousAction("fill"), up.InstantaneousAction("drain")
    fill.add_increase_effect(level, pour)
    fill.add_increase_effect(spent, Fraction(5, 2))
    drain.add_decrease_effect(level, 1)
    problem.add_actions([fill, drain])
    problem.add_goal(up.Equals(level, goal))
    return problem, fill(), drain()


def altered(plan, dice):
    steps = list(plan.actions)
    if steps:
        step = steps.pop(dice.randrange(len(steps)))
        for _ in range(dice.randrange(4)):
            steps.insert(dice.randint(0, len(steps)), step)
    return SequentialPlan(steps)


class Repairer(unittest.TestCase):
    def repair(self, problem, plan, **params):
        with up.PlanRepairer(name="bdpo2", params={"threads": 1, "work_limit": 50_000, **params}) as repairer:
            result = repairer.repair(problem, plan)
        if result.plan is not None:
            self.assertEqual(JUDGE.validate(problem, result.plan).status, ValidationResultStatus.VALID)
        return result

    def test_it_is_chosen_by_the_kind_of_problem(self):
        problem, plan = river()
        with up.PlanRepairer(problem_kind=problem.kind, plan_kind=plan.kind) as repairer:
            self.assertTrue(repairer.is_plan_repairer())

    def test_a_gap_is_mended_cheaply_or_closely(self):
        problem, plan = river()
        broken = SequentialPlan(plan.actions[::2])
        cheapest = self.repair(problem, broken)
        self.assertEqual((cheapest.status, len(cheapest.plan.actions)), (Status.SOLVED_OPTIMALLY, 1))
        closest = self.repair(problem, broken, closest=True)
        self.assertEqual((closest.plan, closest.metrics["changes"]), (plan, "1"))
        self.assertEqual(self.repair(problem, broken, keep=1).plan, plan)
        with self.assertRaisesRegex(UPValueError, "step 2"):
            self.repair(problem, broken, keep=2)

    def test_the_plan_may_be_of_an_earlier_problem(self):
        _, plan = river()
        problem, _ = river(("stone", "on", "near", "hop", "a", "b", "new", "d"))
        self.assertEqual(self.repair(problem, plan, closest=True).metrics["changes"], "4")
        problem, _ = river(("stone", "on", "near", "leap", "a", "b", "c", "d"))
        self.assertEqual(self.repair(problem, plan, closest=True).metrics["changes"], "4")

    def test_floats_are_searched_as_decimals(self):
        problem, plan = river(cost=0.1)
        self.assertEqual(self.repair(problem, SequentialPlan(plan.actions[1:]), closest=True).plan, plan)


class EngineCase(unittest.TestCase):
    def check_solved(self, problem, result):
        """Returns the value of the metric, or the number of steps."""
        self.assertIsNotNone(result.plan, result.log_messages)
        verdict = JUDGE.validate(problem, result.plan)
        self.assertTrue(verdict, verdict.log_messages)
        if not problem.quality_metrics:
            return len(result.plan.actions)
        [value] = verdict.metric_evaluations.values()
        self.assertEqual(Fraction(result.metrics["metric_value"]), value)
        return value

    def check_verdict(self, problem, plan):
        with up.PlanValidator(name="bdpo2") as validator:
            ours, theirs = validator.validate(problem, plan), JUDGE.validate(problem, plan)
        for field in ("status", "reason", "inapplicable_action", "metric_evaluations"):
            self.assertEqual(getattr(ours, field), getattr(theirs, field), (plan, ours.log_messages))
        return ours


class Examples(EngineCase):
    def test_each_declared_example_is_solved(self):
        self.assertGreater(len(DECLARED), 20)
        for name, case in DECLARED.items():
            for warm_start in (None, *case.valid_plans):
                with self.subTest(name, warm_start=warm_start):
                    result = solve(case.problem, warm_start_plan=warm_start)
                    value = self.check_solved(case.problem, result)
                    is_proved = bool(case.problem.quality_metrics) and result.metrics["ending"] == "optimal"
                    self.assertEqual(result.status == Status.SOLVED_OPTIMALLY, is_proved)
                    if result.status == Status.SOLVED_OPTIMALLY and case.optimum is not None:
                        self.assertEqual(value, case.optimum)

    def test_the_validators_agree(self):
        dice = random.Random(1)
        for name, case in DECLARED.items():
            plans = [*case.valid_plans, *case.invalid_plans]
            for plan in (*plans, *(altered(plan, dice) for plan in plans for _ in range(8))):
                with self.subTest(name):
                    self.check_verdict(case.problem, plan)

    def test_any_other_example_is_refused(self):
        for name in EXAMPLES.keys() - SUPPORTED.keys():
            with self.subTest(name), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self.assertEqual(solve(EXAMPLES[name].problem).status, Status.UNSUPPORTED_PROBLEM)


class Timed(unittest.TestCase):
    def check_solved(self, problem, result):
        self.assertIsInstance(result.plan, TimeTriggeredPlan, result.log_messages)
        judge = TimeTriggeredPlanValidator()
        judge.skip_checks = True
        verdict = judge.validate(problem, result.plan)
        self.assertTrue(verdict, (result.plan, verdict.log_messages))

    def test_each_timed_example_is_solved(self):
        timed = SUPPORTED.keys() - DECLARED.keys()
        self.assertGreater(len(timed), 2)
        for name in timed:
            case = SUPPORTED[name]
            for warm_start in (None, *case.valid_plans):
                with self.subTest(name, warm_start=warm_start):
                    result = solve(case.problem, warm_start_plan=warm_start, work_limit=5000)
                    effects = (each for listed in case.problem.timed_effects.values() for each in listed)
                    if not all(effect.fluent.type.is_bool_type() for effect in effects):
                        self.assertEqual(result.status, Status.UNSUPPORTED_PROBLEM)
                    elif warm_start is None and result.plan is None and name.startswith("matchcellar"):
                        # Its steps have to overlap, so a first plan is not promised.
                        self.assertIn("an input plan is needed", result.log_messages[0].message)
                    else:
                        self.check_solved(case.problem, result)

    def test_a_schedule_is_shortened_repaired_and_validated_with_exact_durations(self):
        problem = up.Problem()
        kind = up.UserType("job")
        jobs = [problem.add_object(name, kind) for name in "abc"]
        done = problem.add_fluent("done", job=kind, default_initial_value=False)
        is_open = problem.add_fluent("open", default_initial_value=False)
        hands = problem.add_fluent("hands", up.IntType(0, 2), default_initial_value=2)
        work = up.DurativeAction("work", job=kind)
        work.set_fixed_duration(Fraction(10, 3))
        work.add_condition(up.OpenTimeInterval(up.StartTiming(), up.EndTiming()), is_open)
        work.add_decrease_effect(up.StartTiming(), hands, 1)
        work.add_increase_effect(up.EndTiming(), hands, 1)
        work.add_effect(up.EndTiming(), done(work.job), True)
        problem.add_action(work)
        problem.add_timed_effect(up.GlobalStartTiming(1), is_open, True)
        problem.add_goal(up.And(*map(done, jobs)))
        problem.add_quality_metric(up.MinimizeMakespan())

        def plan(*starts):
            return TimeTriggeredPlan([(Fraction(start), work(job), Fraction(10, 3))
                                      for start, job in zip(starts, jobs)])

        result = solve(problem, warm_start_plan=plan(1, 5, 9), work_limit=1000)
        self.check_solved(problem, result)
        self.assertEqual(Fraction(result.metrics["metric_value"]), 1 + Fraction(20, 3) + Fraction(2, 1000))
        with up.PlanValidator(name="bdpo2") as validator:
            self.assertTrue(validator.validate(problem, result.plan))
            self.assertFalse(validator.validate(problem, plan(1, 2, 3)))
            self.assertFalse(validator.validate(problem, plan(0, 5, 9)))
        with up.PlanRepairer(name="bdpo2", params={"threads": 1, "work_limit": 1000}) as repairer:
            self.check_solved(problem, repairer.repair(problem, plan(0, 0)))


class Translating(EngineCase):
    def test_unusual_names_are_mapped_both_ways(self):
        for names in (("object", "total-cost", "and", "preference", "1st", "A", "a", "é (x); y"),
                      ("n1", "n0", "assign", "Drive truck", "n3", "n2", "?", "-")):
            problem, detour = river(names)
            result = solve(problem, warm_start_plan=detour)
            self.assertEqual(self.check_solved(problem, result), 2)
            self.assertEqual(result.status, Status.SOLVED_OPTIMALLY)
            with self.assertRaises(UPValueError) as caught:
                solve(problem, warm_start_plan=SequentialPlan(detour.actions[1:]))
            self.assertIn(f"({names[1]} {names[5]}) is false", str(caught.exception))

    def test_small_costs_are_exact(self):
        problem, detour = river(cost=Fraction(1, 10**7))
        result = solve(problem, warm_start_plan=detour)
        self.assertEqual(self.check_solved(problem, result), Fraction(1, 10**7))

    def test_metric_values_are_the_problems_own(self):
        for cost in (Fraction(1, 3), Fraction(1, 10**20), 0.1):
            problem, detour = river(cost=cost)
            result = solve(problem, warm_start_plan=detour)
            self.assertEqual(Fraction(result.metrics["metric_value"]), Fraction(cost))
            verdict = self.check_verdict(problem, result.plan)
            self.assertEqual(list(verdict.metric_evaluations.values()), [Fraction(cost)])

    def test_a_rounded_cost_proves_nothing(self):
        result = solve(river(cost=Fraction(1, 3))[0])
        self.assertEqual((result.status, len(result.plan.actions)), (Status.SOLVED_SATISFICING, 1))

    def test_an_action_without_effects_has_its_cost(self):
        problem, detour = river()
        wait = up.InstantaneousAction("wait")
        problem.add_action(wait)
        verdict = self.check_verdict(problem, SequentialPlan([wait(), *detour.actions]))
        self.assertEqual(list(verdict.metric_evaluations.values()), [8])

    def test_an_action_without_a_cost_is_not_used(self):
        problem, detour = river()
        hop, fly = problem.action("hop"), up.InstantaneousAction("fly")
        fly.add_effect(problem.fluent("on")(problem.object("d")), True)
        problem.add_action(fly)
        problem.clear_quality_metrics()
        problem.add_quality_metric(up.MinimizeActionCosts({hop: 2}))
        self.assertTrue(self.check_verdict(problem, detour))
        result = solve(problem, warm_start_plan=detour)
        self.assertEqual(self.check_solved(problem, result), 2)
        self.assertIn("no cost for fly", result.log_messages[-1].message)
        with self.assertRaisesRegex(UPValueError, "no cost for fly"):
            solve(problem, warm_start_plan=SequentialPlan([fly()]))
        with up.PlanValidator(name="bdpo2") as validator:
            verdict = validator.validate(problem, SequentialPlan([fly()]))
        self.assertEqual((verdict.status, verdict.metric_evaluations), (ValidationResultStatus.VALID, None))
        problem.set_initial_value(problem.fluent("on")(problem.object("a")), False)
        self.assertEqual(solve(problem).status, Status.UNSOLVABLE_INCOMPLETELY)

    def test_a_type_that_only_a_quantifier_names(self):
        for place in ("precondition", "effect", "goal", "invariant"):
            problem, detour = river()
            on, hop = problem.fluent("on"), problem.action("hop")
            pebble = up.Variable("p", up.UserType("pebble", up.UserType("small", problem.user_type("stone"))))
            if place == "effect":
                hop.add_effect(on(pebble), False, forall=[pebble])
            else:
                {"precondition": hop.add_precondition, "goal": problem.add_goal,
                 "invariant": problem.add_state_invariant}[place](up.Forall(on(pebble), pebble))
            problem.clear_quality_metrics()
            with self.subTest(place):
                self.assertTrue(self.check_verdict(problem, detour))
                self.assertEqual(self.check_solved(problem, solve(problem)), 1)

    def test_assigning_a_condition(self):
        problem = up.Problem()
        a, b, c = (problem.add_fluent(name, default_initial_value=name != "b") for name in "abc")
        swap = up.InstantaneousAction("swap")
        swap.add_effect(a, b)
        swap.add_effect(b, a)
        swap.add_effect(c, up.And(a, False))
        problem.add_action(swap)
        problem.add_goal(up.And(b, up.Not(a), up.Not(c)))
        self.assertEqual(self.check_solved(problem, solve(problem)), 1)

    def test_invariants_hold_in_every_state(self):
        problem, detour = river()
        problem.add_state_invariant(up.Not(problem.fluent("on")(problem.object("c"))))
        self.assertIs(self.check_verdict(problem, detour).inapplicable_action, detour.actions[1])
        problem.set_initial_value(problem.fluent("near")(problem.object("a"), problem.object("d")), False)
        self.assertEqual(solve(problem).status, Status.UNSOLVABLE_PROVEN)

    def test_constant_goals(self):
        problem, _ = river()
        problem.clear_goals()
        self.assertEqual(self.check_solved(problem, solve(problem)), 0)
        problem.add_goal(False)
        self.assertEqual(solve(problem).status, Status.UNSOLVABLE_PROVEN)

    def test_a_step_of_another_problem(self):
        problem, _ = river()
        _, foreign = river(("stone", "at", "near", "hop", "a", "b", "c", "d"))
        self.assertEqual(self.check_verdict(problem, foreign).status, ValidationResultStatus.INVALID)
        with self.assertRaisesRegex(UPValueError, "step 1, hop.a, b., is not of this problem"):
            solve(problem, warm_start_plan=foreign)


class Numbers(EngineCase):
    def test_bounds_hold_in_every_state(self):
        problem, fill, drain = tank(up.IntType(0, 7))
        self.assertEqual(self.check_solved(problem, solve(problem)), 3)
        for steps, valid in (([fill, drain, fill], True), ([fill, fill, drain], False), ([fill, fill], False),
                             ([drain, drain, drain, fill], False)):
            self.assertEqual(bool(self.check_verdict(problem, SequentialPlan(steps))), valid)
        problem, _, _ = tank(up.IntType(0, 7), goal=8)
        self.assertEqual(solve(problem).status, Status.UNSOLVABLE_PROVEN)

    def test_fractions_and_floats_are_exact(self):
        for pour in (Fraction(1, 3), Fraction(1, 10**12), 0.1):
            with self.subTest(pour):
                problem, _, _ = tank(up.RealType(), 0, pour, 3 * Fraction(pour))
                self.assertEqual(self.check_solved(problem, solve(problem)), 3)

    def test_floats_beside_large_numbers(self):
        problem, _, _ = tank(up.RealType(), 5000, 0.1)
        problem.clear_goals()
        problem.add_goal(problem.fluent("level")() > 5000.25)
        problem.add_quality_metric(up.MinimizeSequentialPlanLength())
        result = solve(problem)
        self.assertEqual((self.check_solved(problem, result), result.status), (3, Status.SOLVED_SATISFICING))

    def test_a_plan_that_holds_only_in_decimals_is_not_given(self):
        # In floats, three times 0.3 is less than 0.9.
        problem, _, _ = tank(up.RealType(), 0, 0.3)
        problem.clear_goals()
        problem.add_goal(problem.fluent("level")() >= 0.9)
        self.assertEqual(self.check_solved(problem, solve(problem)), 4)

    def test_no_condition_may_read_an_undefined_value(self):
        for place in ("precondition", "effect", "goal"):
            problem = up.Problem()
            x = problem.add_fluent("x", up.IntType())
            done = problem.add_fluent("done", default_initial_value=False)
            define, finish = up.InstantaneousAction("define"), up.InstantaneousAction("finish")
            define.add_effect(x, 0)
            test = {place: up.Not(x() > 0)}
            finish.add_precondition(test.get("precondition", True))
            finish.add_effect(done, True, test.get("effect", True))
            problem.add_actions([define, finish])
            problem.add_goal(up.And(done, test.get("goal", True)))
            with self.subTest(place):
                self.assertFalse(self.check_verdict(problem, SequentialPlan([finish()])))
                self.assertEqual(self.check_solved(problem, solve(problem)), 2)

    def test_a_quantifier_reads_values_until_an_object_decides(self):
        kind = up.UserType("tank")
        tanks, each = [up.Object(f"t{number}", kind) for number in range(3)], up.Variable("t", kind)
        for quantifier, values in product((up.Exists, up.Forall), product((None, 0, 1), repeat=3)):
            problem = up.Problem()
            problem.add_objects(tanks)
            level = problem.add_fluent("level", up.IntType(), t=kind)
            done = problem.add_fluent("done", default_initial_value=False)
            for tank_, value in zip(tanks, values):
                if value is not None:
                    problem.set_initial_value(level(tank_), value)
            look = up.InstantaneousAction("look")
            look.add_effect(done, True, quantifier(level(each) > 0, each))
            problem.add_action(look)
            with self.subTest(quantifier.__name__, values=values):
                self.check_verdict(problem, SequentialPlan([look()]))

    def test_a_step_may_assign_one_value_twice(self):
        kind = up.UserType("tank")
        problem = up.Problem()
        a, b = (problem.add_object(name, kind) for name in "ab")
        level = problem.add_fluent("level", up.IntType(), t=kind, default_initial_value=1)
        full = problem.add_fluent("full", t=kind, default_initial_value=True)
        each = up.Variable("t", kind)
        fill, copy, top_up = (up.InstantaneousAction(name, x=kind, y=kind) for name in ("f", "c", "t"))
        fill.add_effect(level(fill.x), 2)
        fill.add_effect(level(fill.y), 2)
        copy.add_effect(level(each), 2, forall=[each])
        copy.add_effect(level(copy.x), level(copy.y), full(copy.x))
        top_up.add_effect(level(top_up.x), 2, full(each), forall=[each])
        spill = up.InstantaneousAction("spill", x=kind)
        spill.add_effect(full(spill.x), False)
        problem.add_actions([fill, copy, top_up, spill])
        problem.add_goal(up.Equals(level(a), 2))
        for steps, valid in (([fill(a, a)], True), ([copy(a, b)], False), ([fill(b, b), copy(a, b)], True),
                             ([top_up(a, a)], True)):
            self.assertEqual(bool(self.check_verdict(problem, SequentialPlan(steps))), valid, steps)

    def test_metrics_on_the_state(self):
        for make_metric, best in (
                (lambda spent, level: up.MinimizeExpressionOnFinalState(spent), 15),
                (lambda spent, level: up.MaximizeExpressionOnFinalState(1 - 2 * spent), -29),
                (lambda spent, level: up.MinimizeActionCosts({}, default=level), 7)):
            problem, fill, drain = tank(up.IntType(0, 9))
            problem.add_quality_metric(make_metric(problem.fluent("spent")(), problem.fluent("level")()))
            detour = SequentialPlan([fill, fill, *[drain] * 4, fill])
            with self.subTest(problem.quality_metrics[0]):
                self.assertTrue(self.check_verdict(problem, detour))
                result = solve(problem, warm_start_plan=detour)
                self.assertEqual(self.check_solved(problem, result), best)

    def test_a_metric_that_a_step_improves(self):
        problem, fill, drain = tank()
        problem.add_quality_metric(up.MaximizeExpressionOnFinalState(problem.fluent("spent")()))
        self.assertEqual(solve(problem).status, Status.UNSUPPORTED_PROBLEM)
        with up.PlanValidator(name="bdpo2") as validator:
            verdict = validator.validate(problem, SequentialPlan([fill, fill, drain]))
        self.assertEqual(verdict.status, ValidationResultStatus.VALID)
        self.assertEqual(list(verdict.metric_evaluations.values()), [15])


class Running(EngineCase):
    def test_the_library_chooses_it_by_kind(self):
        problem, _ = river()
        factory = up.get_environment().factory
        self.addCleanup(setattr, factory, "preference_list", factory.preference_list)
        factory.preference_list = ["bdpo2"]
        with up.AnytimePlanner(problem_kind=problem.kind, anytime_guarantee="INCREASING_QUALITY") as planner:
            statuses = [result.status for result in planner.get_solutions(problem)]
        self.assertEqual((set(statuses[:-1]), statuses[-1]), ({Status.INTERMEDIATE}, Status.SOLVED_OPTIMALLY))

    def test_a_partial_order_as_warm_start(self):
        problem, detour = river()
        order = detour.convert_to(up.PlanKind.PARTIAL_ORDER_PLAN, problem)
        self.assertEqual(self.check_solved(problem, solve(problem, warm_start_plan=order)), 2)

    def test_timeout(self):
        problem, plan = courier()
        self.assertEqual(solve(problem, timeout=0).status, Status.TIMEOUT)
        output = io.StringIO()
        result = solve(problem, timeout=0, warm_start_plan=plan, output_stream=output)
        self.assertEqual((result.status, result.metrics["ending"]), (Status.SOLVED_SATISFICING, "time_limit"))
        self.assertIn(f"cost {COURIER_COST}, 208 steps", output.getvalue())

    def test_anytime_yields_better_plans_until_it_is_closed(self):
        problem, plan = courier()
        for leave in ("the generator", "the planner"):
            with up.AnytimePlanner(name="bdpo2", params={"time_limit": None}) as planner:
                results = planner.get_solutions(problem, warm_start_plan=plan)
                first, second = next(results), next(results)
                if leave == "the generator":
                    results.close()
                    self.assertTrue(is_at_rest())
            self.assertTrue(is_at_rest())
        self.assertEqual(self.check_solved(problem, first), COURIER_COST)
        self.assertLess(self.check_solved(problem, second), COURIER_COST)

    def test_ctrl_c_leaves_a_result_of_the_library(self):
        def interrupt(_):
            raise KeyboardInterrupt

        problem, plan = courier()
        with self.assertRaises(KeyboardInterrupt) as caught:
            solve(problem, warm_start_plan=plan, on_plan=interrupt)
        self.assertLessEqual(self.check_solved(problem, caught.exception.result), COURIER_COST)

    def test_bad_parameters(self):
        with self.assertRaisesRegex(bdpo2.InputError, "threads"):
            solve(river()[0], threads=0)
        with self.assertRaisesRegex(TypeError, "thread"):
            up.OneshotPlanner(name="bdpo2", params={"thread": 1})
