#include "task/simulator.h"

#include <cmath>

#include "task/deriver.h"
#include "task/numbers/numbers.h"
#include "task/numbers/thresholds.h"

namespace bdpo2 {
namespace {

// Sorting the thresholds takes about as long as testing them this often.
constexpr std::uint32_t kUpdatesBeforeSorting = 8;
// Arithmetic is counted in steps that take as long as an addend does.
constexpr std::uint64_t kStepsPerUpdate = 4;
constexpr std::uint64_t kStepsPerLookUp = 6;

Fraction sign_of(long double estimate) {
  if (!std::isfinite(estimate)) return Fraction::lost();
  return estimate < 0 ? -1 : estimate > 0 ? 1 : 0;
}

}  // namespace

Simulator::Simulator(const GroundTask& task) : task_(task), strips_(task.is_strips()) {
  if (task.fact_count > task.first_derived + task.comparison_count)
    deriver_ = std::make_unique<Deriver>(task);
}

Simulator::Simulator(const Simulator& other) : Simulator(other.task_) {
  has_refused_ = other.has_refused_;
}

Simulator::~Simulator() = default;

std::uint32_t Simulator::deriving_axiom(Fact fact) const {
  return deriver_->deriving_axiom(fact);
}

std::uint64_t Simulator::settling_work() const {
  return (deriver_ ? deriver_->work() : 0) + numeric_steps_;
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
    if (deriver_) deriver_->forget();
    return false;
  }
  const auto for_each_fired = [&](const Rows<Fact>& own, const Rows<Fact>& conditional, const auto& visit) {
    for (const Fact fact : own[action]) visit(fact);
    for (const std::uint32_t effect : fired_) {
      for (const Fact fact : conditional[effect]) visit(fact);
    }
  };
  if (deriver_ && deriver_->follows_changes()) {
    const auto note = [&](Fact fact) { deriver_->note(state, fact); };
    for_each_fired(task_.deletes, effects.deletes, note);
    for_each_fired(task_.adds, effects.adds, note);
  }
  for_each_fired(task_.deletes, effects.deletes, [&](Fact fact) { clear_bit(state, fact); });
  for_each_fired(task_.adds, effects.adds, [&](Fact fact) { set_bit(state, fact); });
  for_each_fired(task_.deletes, effects.deletes, [&](Fact fact) {
    if (fact >= task_.first_negation) clear_bit(state, fact);
  });
  if (deriver_) deriver_->update(state);
  return true;
}

bool Simulator::update_values(std::span<Word> state, ActionId action) {
  const Numbers& numbers = *task_.numbers;
  numeric_steps_ += kStepsPerUpdate * numbers.updates[action].size();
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
  for (const NewValue& each : new_values_) compare(state, numbers.readers[each.fluent]);
  return false;
}

inline bool Simulator::compare(std::span<Word> state, std::span<const std::uint32_t> comparisons) {
  const Numbers& numbers = *task_.numbers;
  const bool is_followed = deriver_ && deriver_->follows_changes();
  bool fits = true;
  for (const std::uint32_t comparison : comparisons) {
    const Comparison& test = numbers.comparisons[comparison];
    const Fact fact = task_.first_derived + comparison;
    Fraction value = numbers.evaluate(test.sum, state);
    if (value.is_lost() && numbers.is_rounded) value = sign_of(numbers.estimate(test.sum, state));
    numeric_steps_ += test.sum.addends.size();
    if (is_followed) deriver_->note(state, fact);
    test.accepts(value) ? set_bit(state, fact) : clear_bit(state, fact);
    fits &= !value.is_lost();
  }
  return fits;
}

bool Simulator::compare_new_values(std::span<Word> state) {
  const Numbers& numbers = *task_.numbers;
  bool fits = true;
  for (const NewValue& each : new_values_) {
    const auto readers = numbers.readers[each.fluent];
    if (readers.size() <= Thresholds::kFewReaders || !each.old.is_number() ||
        (!thresholds_ && ++widely_read_updates_ < kUpdatesBeforeSorting)) {
      fits &= compare(state, readers);
      continue;
    }
    if (!thresholds_) thresholds_ = std::make_unique<Thresholds>(numbers);
    numeric_steps_ += kStepsPerLookUp;
    fits &= compare(state, thresholds_->passed(each.fluent, each.old, numbers.value(state, each.fluent)));
    fits &= compare(state, thresholds_->others(each.fluent));
  }
  return fits;
}

void Simulator::settle(std::span<Word> state) {
  for (std::uint32_t comparison = 0; comparison < task_.comparison_count; ++comparison) {
    if (!compare(state, {&comparison, 1})) has_refused_ = true;
  }
  if (!deriver_) return;
  deriver_->forget();
  deriver_->derive(state);
}

}  // namespace bdpo2
