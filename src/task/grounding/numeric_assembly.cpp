#include "task/grounding/numeric_assembly.h"

#include <algorithm>
#include <utility>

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
      assembly.gaining_action = action;
    } else {
      assembly.doubtful_action = action;
    }
  }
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
  for (std::uint32_t action = 0; action < draft.action_count; ++action) {
    if (relevance.actions[action] == 0) continue;
    effort.spend(1 + draft.updates(action).size());
    for (const DraftUpdate& each : draft.updates(action)) {
      const Update& update = table.update(each.update);
      const std::optional<Fluent> target = project(update.target);
      if (!target) continue;
      const Fact condition = each.condition == kTrue ? kNoFact : assembly.facts[each.condition];
      numbers.updates.push({*target, update.assigns, condition, project(update.amount)});
    }
    numbers.updates.close_row();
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
