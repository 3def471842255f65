#include "task/grounding/numeric_assembly.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "task/grounding/number_table.h"
#include "task/numbers/bounds.h"
#include "task/numbers/projection.h"
#include "task/numbers/scaling.h"

namespace bdpo2::grounding {
namespace {

// The least that the action's cost can be, times `sign`. Not a number if no bound is known.
Fraction least_cost(const Numbers& numbers, const GroundTask& task, ActionId action, Fraction sign) {
  Fraction total = 0;
  for (const Update& update : numbers.updates[action]) {
    if (update.target != kStepCost) continue;
    std::vector<Fact> given(task.preconditions[action].begin(), task.preconditions[action].end());
    if (update.condition != kNoFact) given.push_back(update.condition);
    const Fraction least = least_value(numbers, update.amount.times(sign), task, given);
    if (update.condition == kNoFact || !least.is_positive()) total = total + least;
  }
  return total;
}

void bound_costs(const Numbers& numbers, Assembly& assembly) {
  GroundTask& task = assembly.task;
  for (ActionId action = 0; action < task.action_count(); ++action) {
    if (!numbers.has_step_cost(action)) continue;
    const Fraction least = least_cost(numbers, task, action, 1);
    if (0 <= least) {
      task.costs[action] = std::min(least.floor(), kMaxCost);
    } else if (0 <= least_cost(numbers, task, action, -1)) {
      assembly.has_gaining_action = true;
    } else {
      assembly.has_doubtful_cost = true;
    }
  }
}

// Takes the updates of the step's cost off the end, if they come to the same in every state.
std::optional<Cost> take_fixed_cost(std::vector<Update>& updates) {
  const auto first = std::ranges::find(updates, kStepCost, &Update::target);
  Fraction total = 0;
  for (auto each = first; each != updates.end(); ++each) {
    if (each->condition != kNoFact || !each->amount.is_constant()) return std::nullopt;
    total = total + each->amount.constant;
  }
  if (first == updates.end() || !(0 <= total && total <= kMaxCost)) return std::nullopt;
  updates.erase(first, updates.end());
  return -(-total).floor();
}

}  // namespace

void assemble_numbers(const Draft& draft, const Relevance& relevance, std::span<const Literal> comparisons,
                      Assembly& assembly, Effort& effort) {
  const NumberTable& table = *draft.numbers;
  std::vector<Fraction> values;
  for (Fluent fluent = 0; fluent < relevance.fluents.size(); ++fluent) {
    if (relevance.fluents[fluent] == 0) continue;
    assembly.fluents.push_back(fluent);
    values.push_back(table.values()[fluent]);
  }
  Numbers numbers;
  Projection project(table.numbers(), assembly.fluents, table.values(), numbers);
  for (const Literal literal : comparisons) {
    Comparison& comparison = numbers.comparisons.emplace_back(table.comparison_of(literal));
    comparison.sum = project(comparison.sum);
  }
  std::vector<Update> updates;
  for (std::uint32_t action = 0; action < draft.action_count; ++action) {
    if (relevance.actions[action] == 0) continue;
    effort.spend(1 + draft.updates(action).size());
    for (const DraftUpdate& each : draft.updates(action)) {
      const Update& update = table.update(each.update);
      const std::optional<Fluent> target = project(update.target);
      if (!target) continue;
      const Fact condition = each.condition == kTrue ? kNoFact : assembly.facts[each.condition];
      updates.push_back({*target, update.assigns, condition, project(update.amount)});
    }
    if (const std::optional<Cost> cost = take_fixed_cost(updates))
      assembly.task.costs[numbers.updates.size()] = *cost;
    numbers.updates.add_row(updates);
    updates.clear();
  }
  if (project.has_lost_a_number()) throw NumbersDoNotFit();
  // Numbers that turn out not to matter leave a classical task.
  if (numbers.comparisons.empty() && numbers.updates.items().empty()) return;
  scale_to_whole(numbers, values);
  find_ranges(numbers, values, assembly.task);
  bound_costs(numbers, assembly);
  install(std::move(numbers), values, assembly.task);
}

}  // namespace bdpo2::grounding
