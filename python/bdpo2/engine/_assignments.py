"""To unified-planning, a step may assign a number the same value twice. To PDDL, that is a conflict."""

from collections.abc import Iterator, Sequence

from unified_planning.model import Effect, FNode, Variable


def _exists(variables: Sequence[Variable], test: FNode) -> FNode:
    return test.environment.expression_manager.Exists(test, *variables) if variables else test


def _does_the_same(earlier: Effect, effect: Effect) -> FNode:
    expressions = effect.environment.expression_manager
    # The two may quantify over the same variables.
    fresh = {each: Variable(f"earlier {each.name}", each.type, effect.environment) for each in earlier.forall}
    pairs = zip((*earlier.fluent.args, earlier.value), (*effect.fluent.args, effect.value))
    same = expressions.And(earlier.condition.substitute(fresh),
                           *(expressions.Equals(old.substitute(fresh), new) for old, new in pairs))
    return _exists(list(fresh.values()), same)


def without_repeated_assignments(effects: Sequence[Effect]) -> Iterator[Effect]:
    earlier: dict[object, list[Effect]] = {}
    for effect in effects:
        if not effect.is_assignment() or effect.fluent.type.is_bool_type():
            yield effect
            continue
        expressions, oracle = effect.environment.expression_manager, effect.environment.free_vars_oracle
        used = oracle.get_free_variables(effect.fluent) | oracle.get_free_variables(effect.value)
        rivals = earlier.setdefault(effect.fluent.fluent(), [])
        unused = [each for each in effect.forall if each not in used]
        condition = expressions.And(_exists(unused, effect.condition),
                                    *(expressions.Not(_does_the_same(rival, effect)) for rival in rivals))
        rivals.append(effect)
        yield Effect(effect.fluent, effect.value, condition.simplify(), effect.kind,
                     [each for each in effect.forall if each in used])
