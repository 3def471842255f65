#include "task/grounding/numeric_instantiation.h"

#include <algorithm>
#include <utility>

#include "support/sorted_run.h"

namespace bdpo2::grounding {

// An equality is two bounds, each of which a heuristic can work towards.
Formula NumericInstantiator::ground(const pddl::Condition& literal, Tuple arguments) {
  using Sign = pddl::Comparison::Kind;
  const pddl::Comparison& comparison = task_.comparisons[literal.atom.predicate];
  Sum excess = table_.sum_of(comparison.left, arguments);
  excess.add(table_.sum_of(comparison.right, arguments), -1);
  const bool strict = comparison.kind == Sign::less || comparison.kind == Sign::greater;
  if (excess.constant.is_undefined()) forgotten_.note(comparison, arguments);
  const Junction junction = literal.negated ? Junction::any : Junction::all;
  const Formula neutral = opposite(decisive(junction));
  const Formula from_below = comparison.kind >= Sign::equal ? bound(literal, excess, strict) : neutral;
  const Formula from_above =
      comparison.kind <= Sign::equal ? bound(literal, excess.times(-1), strict) : neutral;
  return formulas_.combine(junction, from_below, from_above);
}

// That the sum is at least 0, or its negation, as `literal` says. An atom is false where its sum has no
// value, so "not at least 0" may have to be an atom of its own: "less than 0".
Formula NumericInstantiator::bound(const pddl::Condition& literal, const Sum& sum, bool strict) {
  const bool is_reversed = literal.negated != literal.if_undefined && table_.may_lack_value(sum);
  const Formula atom =
      fitting(is_reversed ? table_.at_least_zero(sum.times(-1), !strict) : table_.at_least_zero(sum, strict));
  return literal.negated == is_reversed ? atom : opposite(atom);
}

void NumericInstantiator::require(Formula condition, Formula consequence) {
  if (consequence != kTrue) requirements_.push_back(formulas_.implication(condition, consequence));
}

void NumericInstantiator::start_action() {
  updates_.clear();
  costs_.clear();
  requirements_.clear();
}

void NumericInstantiator::add_update(Formula condition, const pddl::NumericEffect& effect, Tuple binding) {
  const std::optional<Fluent> target = table_.find(effect.target, binding);
  Sum amount = table_.sum_of(effect.amount, binding);
  if (!target || amount.constant.is_undefined()) {
    forgotten_.note(target ? effect.amount : effect.target, binding);
    return require(condition, kFalse);
  }
  Sum inputs = amount.times(0);
  if (!effect.assigns) inputs.add(Sum::of(*target), 0);
  require(condition, fitting(table_.has_value(inputs)));
  updates_.push_back({condition, {*target, effect.assigns, kNoFact, std::move(amount)}});
}

pddl::Number NumericInstantiator::add_cost(Formula condition, const pddl::Expression& cost, Tuple binding) {
  const Sum amount = table_.sum_of(cost, binding);
  require(condition, fitting(table_.has_value(amount)));
  if (amount.constant.is_undefined()) forgotten_.note(cost, binding);
  if (!task_.has_metric || amount.constant.is_undefined()) return 0;
  const auto is_idle = [](const Addend& addend) { return addend.factor.is_zero(); };
  if (std::all_of(amount.addends.begin(), amount.addends.end(), is_idle) &&
      (condition == kTrue || amount.constant.is_zero())) {
    return to_number(amount.constant);
  }
  costs_.push_back({condition, {kStepCost, false, kNoFact, in_units(amount)}});
  return 0;
}

const std::vector<Formula>& NumericInstantiator::requirements() {
  const auto assigns = [](const Pending& each) { return each.update.assigns; };
  if (updates_.size() < 2 || std::ranges::none_of(updates_, assigns)) return requirements_;
  const auto target_of = [](const Pending* each) { return each->update.target; };
  std::vector<const Pending*> by_target;
  by_target.reserve(updates_.size());
  for (const Pending& each : updates_) by_target.push_back(&each);
  std::ranges::stable_sort(by_target, {}, target_of);
  for (const Pending& assignment : updates_) {
    if (!assigns(assignment)) continue;
    for (const Pending* other : run_with_key(by_target, assignment.update.target, target_of)) {
      if (other != &assignment) require(assignment.condition, formulas_.negation(other->condition));
    }
  }
  return requirements_;
}

void NumericInstantiator::finish_action(const pddl::Number& fixed_cost, Rows<DraftUpdate>& rows) {
  std::stable_sort(updates_.begin(), updates_.end(), [](const Pending& left, const Pending& right) {
    return left.condition < right.condition;
  });
  for (auto& [condition, update] : updates_) {
    // "Assign x + 1 to x" commutes with other increases, once it is known not to clash with them.
    if (update.assigns && update.amount.factor_of(update.target) == 1) {
      update.amount.add(Sum::of(update.target), -1);
      update.assigns = false;
    }
    rows.push({condition, table_.add_update(std::move(update))});
  }
  if (has_varying_cost()) {
    Sum always = in_units({to_fraction(fixed_cost, table_.numbers().grid)});
    for (auto& [condition, update] : costs_) {
      if (condition == kTrue) {
        always.add(update.amount);
      } else {
        rows.push({condition, table_.add_update(std::move(update))});
      }
    }
    rows.push({kTrue, table_.add_update({kStepCost, false, kNoFact, std::move(always)})});
  }
  rows.close_row();
}

}  // namespace bdpo2::grounding
