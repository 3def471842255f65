#include "search/heuristics/relaxation.h"

#include <algorithm>
#include <iterator>
#include <tuple>

#include "search/heuristics/subgoaling.h"

#include "search/shared_indexes.h"

namespace bdpo2 {

Relaxation::Relaxation(const GroundTask& task, Budget& budget)
    : always(task.fact_count), fact_count(task.fact_count + 1), claim_(budget) {
  const auto add_operator = [&](std::span<const Fact> needs, std::span<const Fact> gives, ActionId action) {
    const std::size_t before = adds.items().size();
    for (const Fact fact : gives) {
      if (!std::binary_search(needs.begin(), needs.end(), fact)) adds.push(fact);
    }
    if (adds.items().size() == before) return;
    adds.close_row();
    if (needs.empty()) preconditions.push(always);
    preconditions.add_row(needs);
    actions.push_back(action);
  };
  std::vector<Fact> joined;
  std::vector<Fact> given;
  const auto add_numeric_operator = [&](ActionId action, Fact condition,
                                        std::span<const Update* const> updates) {
    joined.assign(task.preconditions[action].begin(), task.preconditions[action].end());
    given.clear();
    if (condition == kNoFact) {
      given.assign(task.adds[action].begin(), task.adds[action].end());
    } else if (!std::binary_search(joined.begin(), joined.end(), condition)) {
      joined.insert(std::lower_bound(joined.begin(), joined.end(), condition), condition);
    }
    add_achieved_comparisons(task, action, updates, given);
    update_conditions.resize(operator_count(), kNoFact);
    add_operator(joined, given, action);
    update_conditions.resize(operator_count(), condition);
  };
  std::vector<const Update*> updates;
  const auto add_numeric_operators = [&](ActionId action) {
    updates.clear();
    for (const Update& update : task.numbers->updates[action]) {
      if (update.target == kStepCost) continue;
      updates.push_back(&update);
      budget.spend(charge::kRelaxationSetUpComparison(task.numbers->readers[update.target].size()));
    }
    // Adding 1 puts kNoFact first.
    std::ranges::sort(updates, {},
                      [](const Update* each) { return std::tuple(each->condition + 1, each->target, each); });
    auto first = updates.begin();
    for (Fact condition = kNoFact;; condition = (*first)->condition) {
      const auto end = std::find_if(first, updates.end(),
                                    [&](const Update* each) { return each->condition != condition; });
      add_numeric_operator(action, condition, {first, end});
      if (end == updates.end()) return;
      first = end;
    }
  };
  for (ActionId action = 0; action < task.action_count(); ++action) {
    const auto needs = task.preconditions[action];
    if (task.numbers) {
      add_numeric_operators(action);
    } else {
      add_operator(needs, task.adds[action], action);
    }
    for (std::uint32_t effect = task.effects.begin_of(action); effect < task.effects.end_of(action);
         ++effect) {
      const auto condition = task.effects.conditions[effect];
      joined.clear();
      std::set_union(needs.begin(), needs.end(), condition.begin(), condition.end(),
                     std::back_inserter(joined));
      add_operator(joined, task.effects.adds[effect], action);
    }
  }
  for (std::uint32_t axiom = 0; axiom < task.axioms.size(); ++axiom) {
    add_operator(task.axioms.bodies[axiom], {&task.axioms.heads[axiom], 1}, kNoAction);
  }
  if (task.numbers) update_conditions.resize(operator_count(), kNoFact);
  users = inverted(preconditions, fact_count);
  // Doubled, for the heuristic's own arrays.
  claim_.cover(2 * (preconditions.bytes() + adds.bytes() + users.bytes()));
  budget.spend(charge::kRelaxationSetUp() +
               charge::kRelaxationSetUpFact(preconditions.items().size() + adds.items().size()));
}

std::shared_ptr<const Relaxation> relaxation_of(const GroundTask& task, Budget& budget,
                                                SharedIndexes* shared) {
  return SharedIndexes::get(shared, SharedIndexes::Kind::relaxation, budget,
                            [&](Budget& payer) { return std::make_shared<Relaxation>(task, payer); });
}

Cost weight_divisor(const GroundTask& task, Cost largest) {
  Cost dearest = 0;
  for (ActionId action = 0; action < task.action_count(); ++action)
    dearest = std::max(dearest, task.cost_in(task.initial, action));
  return dearest / largest + 1;
}

std::vector<std::uint32_t> action_weights(const GroundTask& task, Weighting weighting, Cost largest) {
  std::vector<std::uint32_t> weights(task.action_count(), 1);
  if (weighting == Weighting::unit || weights.empty()) return weights;
  const Cost divisor = weight_divisor(task, largest);
  for (ActionId action = 0; action < weights.size(); ++action) {
    weights[action] += static_cast<std::uint32_t>(task.cost_in(task.initial, action) / divisor);
  }
  return weights;
}

}  // namespace bdpo2
