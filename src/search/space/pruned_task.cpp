#include "search/space/pruned_task.h"

namespace bdpo2 {

PrunedTask::PrunedTask(const GroundTask& whole, const std::vector<bool>& is_left_out, Budget& budget)
    : claim_(budget) {
  task_.first_negation = whole.first_negation;
  task_.first_derived = whole.first_derived;
  task_.fact_count = whole.fact_count;
  task_.axioms = whole.axioms;
  task_.initial = whole.initial;
  task_.goal = whole.goal;
  task_.opposites = whole.opposites;
  task_.variables = whole.variables;
  ConditionalEffects& effects = task_.effects;
  effects.first = {0};
  for (ActionId action = 0; action < whole.action_count(); ++action) {
    if (is_left_out[action]) continue;
    originals_.push_back(action);
    task_.preconditions.add_row(whole.preconditions[action]);
    task_.adds.add_row(whole.adds[action]);
    task_.deletes.add_row(whole.deletes[action]);
    task_.costs.push_back(whole.costs[action]);
    for (std::uint32_t effect = whole.effects.begin_of(action); effect < whole.effects.end_of(action);
         ++effect) {
      effects.conditions.add_row(whole.effects.conditions[effect]);
      effects.adds.add_row(whole.effects.adds[effect]);
      effects.deletes.add_row(whole.effects.deletes[effect]);
    }
    effects.first.push_back(static_cast<std::uint32_t>(effects.size()));
  }
  if (effects.size() == 0) effects.first = {};
  claim_.cover(task_.bytes());
  budget.spend(charge::kRelaxationSetUpFact(task_.preconditions.items().size() + task_.adds.items().size()));
}

GroundPlan PrunedTask::in_whole(GroundPlan plan) const {
  for (ActionId& action : plan) action = originals_[action];
  return plan;
}

bool PrunedTask::search_briefly(Search& whole, Ticks effort, const Subplanner& subplanner) const {
  Budget& budget = whole.budget;
  if (budget.exhausted()) return false;
  Search own(task_, {}, budget, whole.random, whole.bound());
  budget.lend(effort, [&] { subplanner(own); });
  if (own.plan()) whole.report(in_whole(*own.plan()));
  return !budget.out_of_memory() && own.is_settled();
}

}  // namespace bdpo2
