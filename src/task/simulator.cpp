#include "task/simulator.h"

#include <cmath>

#include "task/numbers/numbers.h"

namespace bdpo2 {
namespace {

Fraction sign_of(long double estimate) {
  if (!std::isfinite(estimate)) return Fraction::lost();
  return estimate < 0 ? -1 : estimate > 0 ? 1 : 0;
}

}  // namespace

Simulator::Simulator(const GroundTask& task)
    : task_(task), strips_(task.is_strips()), deriving_axiom_(task.fact_count - task.first_derived) {
  const Axioms& axioms = task.axioms;
  if (axioms.size() == 0) return;
  std::vector<std::uint32_t> stratum_of(deriving_axiom_.size());
  for (std::uint32_t axiom = 0; axiom < axioms.size(); ++axiom) {
    stratum_of[axioms.heads[axiom] - task.first_derived] = axioms.strata[axiom];
  }
  recursive_users_ = Rows<std::uint32_t>::grouped(stratum_of.size(), [&](auto emit) {
    for (std::uint32_t axiom = 0; axiom < axioms.size(); ++axiom) {
      for (const Fact fact : axioms.bodies[axiom]) {
        if (fact >= task.first_derived && stratum_of[fact - task.first_derived] == axioms.strata[axiom]) {
          emit(fact - task.first_derived, axiom);
        }
      }
    }
  });
}

bool Simulator::run(std::span<Word> state, std::span<const ActionId> steps) {
  for (const ActionId action : steps) {
    if (!applicable(state, action) || !apply(state, action)) return false;
  }
  return true;
}

bool Simulator::solves(std::span<const ActionId> plan) {
  State state = task_.initial;
  return run(state, plan) && holds(state, task_.goal);
}

bool Simulator::apply_in_general(std::span<Word> state, ActionId action) {
  const ConditionalEffects& effects = task_.effects;
  fired_.clear();
  for (std::uint32_t effect = effects.begin_of(action); effect < effects.end_of(action); ++effect) {
    if (holds(state, effects.conditions[effect])) fired_.push_back(effect);
  }
  if (task_.numbers && !update_values(state, action)) {
    has_refused_ = true;
    return false;
  }
  const auto for_each_fired = [&](const Rows<Fact>& own, const Rows<Fact>& conditional, const auto& visit) {
    for (const Fact fact : own[action]) visit(fact);
    for (const std::uint32_t effect : fired_) {
      for (const Fact fact : conditional[effect]) visit(fact);
    }
  };
  for_each_fired(task_.deletes, effects.deletes, [&](Fact fact) { clear_bit(state, fact); });
  for_each_fired(task_.adds, effects.adds, [&](Fact fact) { set_bit(state, fact); });
  for_each_fired(task_.deletes, effects.deletes, [&](Fact fact) {
    if (fact >= task_.first_negation) clear_bit(state, fact);
  });
  derive(state);
  return true;
}

bool Simulator::update_values(std::span<Word> state, ActionId action) {
  const Numbers& numbers = *task_.numbers;
  if (numbers.has_step_cost(action) && !numbers.step_cost(state, action)) return false;
  new_values_.clear();
  for (const Update& update : numbers.updates[action]) {
    if (update.target == kStepCost || !update.fires_in(state)) continue;
    new_values_.push_back({update.target, update.assigns, numbers.amount_of(update, state),
                           numbers.value(state, update.target)});
  }
  bool fits = true;
  for (const NewValue& each : new_values_) {
    const Fraction value = each.is_assigned ? each.amount : numbers.value(state, each.fluent) + each.amount;
    fits = fits && value.is_number();
    numbers.set_value(state, each.fluent, value);
  }
  if (fits && compare_new_values(state)) return true;
  for (const NewValue& each : new_values_) numbers.set_value(state, each.fluent, each.old);
  compare_new_values(state);
  return false;
}

inline bool Simulator::compare(std::span<Word> state, std::uint32_t comparison) const {
  const Comparison& test = task_.numbers->comparisons[comparison];
  Fraction value = task_.numbers->evaluate(test.sum, state);
  if (value.is_lost() && task_.numbers->is_rounded) value = sign_of(task_.numbers->estimate(test.sum, state));
  if (test.accepts(value)) {
    set_bit(state, task_.first_derived + comparison);
  } else {
    clear_bit(state, task_.first_derived + comparison);
  }
  return !value.is_lost();
}

bool Simulator::compare_new_values(std::span<Word> state) const {
  bool fits = true;
  for (const NewValue& each : new_values_) {
    for (const std::uint32_t comparison : task_.numbers->readers[each.fluent])
      fits &= compare(state, comparison);
  }
  return fits;
}

void Simulator::settle(std::span<Word> state) {
  for (std::uint32_t comparison = 0; comparison < task_.comparison_count; ++comparison) {
    if (!compare(state, comparison)) has_refused_ = true;
  }
  derive(state);
}

void Simulator::derive(std::span<Word> state) {
  for (Fact fact = task_.first_derived + task_.comparison_count; fact < task_.fact_count; ++fact)
    clear_bit(state, fact);
  for (std::uint32_t axiom = 0; axiom < task_.axioms.size(); ++axiom) {
    try_axiom(state, axiom);
    while (!newly_derived_.empty()) {
      const Fact fact = newly_derived_.back();
      newly_derived_.pop_back();
      for (const std::uint32_t user : recursive_users_[fact - task_.first_derived]) {
        if (user < axiom) try_axiom(state, user);
      }
    }
  }
}

void Simulator::try_axiom(std::span<Word> state, std::uint32_t axiom) {
  const Fact head = task_.axioms.heads[axiom];
  if (test_bit(state, head) || !holds(state, task_.axioms.bodies[axiom])) return;
  for (const Fact fact : task_.axioms.negated_bodies[axiom]) {
    if (test_bit(state, fact)) return;
  }
  set_bit(state, head);
  deriving_axiom_[head - task_.first_derived] = axiom;
  newly_derived_.push_back(head);
}

}  // namespace bdpo2
