#include "temporal/tracking.h"

#include <algorithm>
#include <span>
#include <utility>

#include "pddl/conditions.h"
#include "pddl/conjuncts.h"
#include "pddl/expressions.h"

namespace bdpo2::temporal {
namespace {

void add_symbols(const pddl::Expression& expression, Symbols& symbols) {
  pddl::for_each_function(expression,
                          [&](const pddl::Expression& term) { symbols.insert(2 * term.function + 1); });
}

// Calls `visit(target, inputs)` with the symbols of each change.
template <typename Visit>
void for_each_change(const pddl::TimedTask& task, const Visit& visit) {
  for (const pddl::Schema& schema : std::span(task.points.schemas).first(task.actions_end())) {
    for (const pddl::Effect& effect : schema.effects) {
      const Symbols inputs = symbols_in(task.points, effect.condition);
      for (const pddl::Atom& atom : effect.adds) visit(2 * atom.predicate, inputs);
      for (const pddl::Atom& atom : effect.deletes) visit(2 * atom.predicate, inputs);
      for (const pddl::NumericEffect& update : effect.updates) {
        Symbols all = inputs;
        add_symbols(update.amount, all);
        visit(2 * update.target.function + 1, all);
      }
    }
  }
}

}  // namespace

Symbols symbols_in(const pddl::LiftedTask& task, const pddl::Condition& condition) {
  Symbols symbols;
  pddl::for_each_part(condition, [&](const pddl::Condition& part) {
    if (part.kind == pddl::Condition::Kind::atom) symbols.insert(2 * part.atom.predicate);
    if (part.kind != pddl::Condition::Kind::comparison) return;
    add_symbols(task.comparisons[part.atom.predicate].left, symbols);
    add_symbols(task.comparisons[part.atom.predicate].right, symbols);
  });
  return symbols;
}

void find_tracked(const pddl::TimedTask& task, Roles& roles) {
  const auto meet = [](const Symbols& first, const Symbols& second) {
    return std::ranges::any_of(first, [&](std::uint32_t symbol) { return second.contains(symbol); });
  };
  Symbols drifting{2 * task.duration + 1};
  for (std::size_t known = 0; std::exchange(known, drifting.size()) < drifting.size();) {
    for_each_change(task, [&](std::uint32_t target, const Symbols& inputs) {
      if (target % 2 == 1 && meet(inputs, drifting)) drifting.insert(target);
    });
  }
  Symbols tracked;
  for (const pddl::Schema& schema : std::span(task.points.schemas).first(task.actions_end())) {
    for (const pddl::Condition& part : conjuncts_of(schema.precondition)) {
      if (Symbols symbols = symbols_in(task.points, part); meet(symbols, drifting)) tracked.merge(symbols);
    }
  }
  for (const pddl::TimedAction& action : task.actions) {
    for (const pddl::DurationLimit& limit : action.limits) add_symbols(limit.bound, tracked);
  }
  for (pddl::FunctionId function = 0; function < roles.functions.size(); ++function) {
    roles.functions[function].drifts = drifting.contains(2 * function + 1);
    if (roles.functions[function].is_bounded || task.weights.contains(function))
      tracked.insert(2 * function + 1);
  }
  for (pddl::PredicateId predicate = 0; predicate < roles.predicates.size(); ++predicate) {
    if (roles.predicates[predicate].is_tracked) tracked.insert(2 * predicate);
  }
  for (std::size_t known = 0; std::exchange(known, tracked.size()) < tracked.size();) {
    for_each_change(task, [&](std::uint32_t target, const Symbols& inputs) {
      if (tracked.contains(target)) tracked.insert(inputs.begin(), inputs.end());
    });
  }
  for (const std::uint32_t symbol : tracked)
    (symbol % 2 == 1 ? roles.functions[symbol / 2].is_tracked : roles.predicates[symbol / 2].is_tracked) =
        true;
}

}  // namespace bdpo2::temporal
