#include "pddl/validation/progression.h"

#include <algorithm>
#include <string_view>
#include <unordered_set>

#include "pddl/printer.h"
#include "pddl/validation/replay.h"

namespace bdpo2::pddl {
namespace {

// By function. A counter that nothing reads has become a part of the steps' costs, and has no value of its
// own.
std::vector<bool> tracked_functions(const LiftedTask& task) {
  std::vector<bool> is_tracked;
  is_tracked.reserve(task.functions.size());
  for (const Function& function : task.functions) is_tracked.push_back(function.changes);
  const auto note = [&](const Expression& expression) {
    for_each_function(expression, [&](const Expression& term) { is_tracked[term.function] = true; });
  };
  for (const Comparison& comparison : task.comparisons) {
    note(comparison.left);
    note(comparison.right);
  }
  for (const Schema& schema : task.schemas) {
    for (const Effect& effect : schema.effects) {
      for (const Expression& cost : effect.costs) note(cost);
      for (const NumericEffect& update : effect.updates) note(update.amount);
    }
  }
  return is_tracked;
}

}  // namespace

LiftedTask task_after(const LiftedTask& task, std::span<const PlanStep> steps) {
  Replay replay(task);
  for (const PlanStep& step : steps) replay.apply(step);
  LiftedTask rest = task;
  rest.initial.clear();
  for (PredicateId predicate = 0; predicate < task.predicates.size(); ++predicate) {
    if (task.predicates[predicate].derived) continue;
    for (GroundAtom& atom : replay.true_atoms(predicate)) rest.initial.push_back(std::move(atom));
  }
  for (FunctionId function = 0; function < task.functions.size(); ++function) {
    if (task.functions[function].changes) rest.functions[function] = replay.function(function);
  }
  return rest;
}

// The predicates and functions that the reader has added come last, and have the names of others.
NamedState named_state_of(const LiftedTask& task, Replay& replay) {
  NamedState state;
  std::unordered_set<std::string_view> names;
  for (PredicateId predicate = 0; predicate < task.predicates.size(); ++predicate) {
    const std::string& name = task.predicates[predicate].name;
    if (!names.insert(name).second) continue;
    for (const GroundAtom& atom : replay.true_atoms(predicate))
      state.atoms.push_back(format_call(task, name, atom.objects));
  }
  names.clear();
  const std::vector<bool> is_tracked = tracked_functions(task);
  for (FunctionId id = 0; id < task.functions.size(); ++id) {
    const Function& function = replay.function(id);
    if (!names.insert(function.name).second || !is_tracked[id] || function.name.starts_with('?')) continue;
    for (const auto& [objects, value] : function.values)
      state.values.emplace_back(format_call(task, function.name, objects), value);
  }
  std::ranges::sort(state.atoms);
  std::ranges::sort(state.values, {}, [](const auto& entry) -> const std::string& { return entry.first; });
  return state;
}

NamedState named_state_after(const LiftedTask& task, std::span<const PlanStep> steps) {
  Replay replay(task);
  Number cost;
  for (const PlanStep& step : steps) {
    const Number amount = replay.apply(step).amount;
    cost = cost + (task.has_metric ? amount : 1);
  }
  NamedState state = named_state_of(task, replay);
  state.cost = cost;
  return state;
}

}  // namespace bdpo2::pddl
