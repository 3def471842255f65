#include "window/numeric_subproblem.h"

#include <algorithm>
#include <utility>

#include "task/simulator.h"

namespace bdpo2 {
namespace {

std::vector<Fraction> values_in(const Numbers& numbers, StateView state) {
  std::vector<Fraction> values(numbers.fluent_count);
  for (Fluent fluent = 0; fluent < values.size(); ++fluent) values[fluent] = numbers.value(state, fluent);
  return values;
}

std::vector<Fluent> live_fluents(const Numbers& numbers, const ActionSelector& selector) {
  std::vector<Word> live(words_for(numbers.fluent_count));
  for (const ActionId action : selector.actions()) {
    for (const Update& update : numbers.updates[action]) {
      if (update.target != kStepCost && selector.is_read(update.target)) set_bit(live, update.target);
    }
  }
  std::vector<Fluent> fluents;
  for_each_bit(live, [&](Fluent fluent) { fluents.push_back(fluent); });
  return fluents;
}

}  // namespace

NumericSubproblem::NumericSubproblem(const GroundTask& task, const ActionSelector& selector, StateView start,
                                     std::span<const Fact> small_fact)
    : task_(task),
      whole_(*task.numbers),
      selector_(selector),
      small_fact_(small_fact),
      start_values_(values_in(whole_, start)),
      kept_(live_fluents(whole_, selector)),
      project_(whole_, kept_, start_values_, small_) {}

bool NumericSubproblem::matters(const Update& update) const {
  return project_(update.target) && (update.condition == kNoFact || selector_.can_hold(update.condition));
}

bool NumericSubproblem::has_updates(ActionId action) const {
  const auto updates = whole_.updates[action];
  return std::any_of(updates.begin(), updates.end(), [&](const Update& update) { return matters(update); });
}

// A condition that can hold and is left out always does.
void NumericSubproblem::add_action(ActionId action) {
  for (const Update& update : whole_.updates[action]) {
    const std::optional<Fluent> target = project_(update.target);
    if (!target || !matters(update)) continue;
    const Fact condition = update.condition == kNoFact ? kNoFact : small_fact_[update.condition];
    small_.updates.push({*target, update.assigns, condition, project_(update.amount)});
  }
  small_.updates.close_row();
}

bool NumericSubproblem::install_in(GroundTask& small) {
  const auto add = [&](const Comparison& comparison) {
    small_.comparisons.push_back({project_(comparison.sum), comparison.strict, comparison.if_undefined});
  };
  for (const Fact fact : selector_.facts()) {
    if (task_.is_comparison(fact)) add(whole_.comparisons[fact - task_.first_derived]);
  }
  for (const Comparison* bound : selector_.bounds()) add(*bound);
  if (small_.comparisons.empty() && small_.updates.items().empty()) return true;
  std::vector<Fraction> values;
  for (const Fluent fluent : kept_) {
    values.push_back(start_values_[fluent]);
    small_.ranges.push_back(whole_.ranges[fluent]);
  }
  small_.whole = whole_.whole;
  install(std::move(small_), values, small);
  Simulator simulator(small);
  simulator.settle(small.initial);
  return !project_.has_lost_a_number() && !simulator.has_refused();
}

}  // namespace bdpo2
