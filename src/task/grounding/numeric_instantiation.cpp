#include "task/grounding/numeric_instantiation.h"

#include <algorithm>
#include <utility>

namespace bdpo2::grounding {

// An equality is two bounds, each of which a heuristic can work towards.
Formula NumericInstantiator::ground(const pddl::Condition& literal, Tuple arguments) {
  using Sign = pddl::Comparison::Kind;
  const pddl::Comparison& comparison = task_.comparisons[literal.atom.predicate];
  Sum excess = table_.sum_of(comparison.left, arguments);
  excess.add(table_.sum_of(comparison.right, arguments), -1);
  const bool strict = comparison.kind == Sign::less || comparison.kind == Sign::greater;
  const Formula from_below =
      comparison.kind >= Sign::equal ? fitting(table_.at_least_zero(excess, strict)) : kTrue;
  const Formula from_above =
      comparison.kind <= Sign::equal ? fitting(table_.at_least_zero(excess.times(-1), strict)) : kTrue;
  if (literal.negated) return junction(Junction::any, opposite(from_below), opposite(from_above));
  return junction(Junction::all, from_below, from_above);
}

Formula NumericInstantiator::junction(Junction kind, Formula first, Formula second) {
  std::vector<Formula> parts{first, second};
  return formulas_.combine(kind, parts, 0);
}

Formula NumericInstantiator::negation(Formula formula) {
  if (formulas_.is_literal(formula)) return opposite(formula);
  std::vector<Formula> parts(formulas_.parts(formula).begin(), formulas_.parts(formula).end());
  for (Formula& part : parts) part = negation(part);
  return formulas_.combine(formulas_.is(Junction::all, formula) ? Junction::any : Junction::all, parts, 0);
}

void NumericInstantiator::require(Formula condition, Formula consequence) {
  if (consequence != kTrue)
    requirements_.push_back(junction(Junction::any, negation(condition), consequence));
}

void NumericInstantiator::start_action() {
  updates_.clear();
  costs_.clear();
  requirements_.clear();
}

void NumericInstantiator::add_update(Formula condition, const pddl::NumericEffect& effect, Tuple binding) {
  const std::optional<Fluent> target = table_.find(effect.target, binding);
  Sum amount = table_.sum_of(effect.amount, binding);
  if (!target || amount.constant.is_undefined()) return require(condition, kFalse);
  Sum inputs = amount.times(0);
  if (!effect.assigns) inputs.add(Sum::of(*target), 0);
  require(condition, fitting(table_.has_value(inputs)));
  updates_.push_back({condition, {*target, effect.assigns, kNoFact, std::move(amount)}});
}

pddl::Number NumericInstantiator::add_cost(Formula condition, const pddl::Expression& cost, Tuple binding) {
  const Sum amount = table_.sum_of(cost, binding);
  require(condition, fitting(table_.has_value(amount)));
  if (!task_.has_metric || amount.constant.is_undefined()) return 0;
  const auto is_idle = [](const Addend& addend) { return addend.factor.is_zero(); };
  if (std::all_of(amount.addends.begin(), amount.addends.end(), is_idle) &&
      (condition == kTrue || amount.constant.is_zero())) {
    return pddl::Number(amount.constant.numerator()) / amount.constant.denominator();
  }
  costs_.push_back({condition, {kStepCost, false, kNoFact, amount.times(cost_units())}});
  return 0;
}

const std::vector<Formula>& NumericInstantiator::requirements() {
  for (const Pending& assignment : updates_) {
    if (!assignment.update.assigns) continue;
    for (const Pending& other : updates_) {
      if (&other != &assignment && other.update.target == assignment.update.target)
        require(assignment.condition, negation(other.condition));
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
    Sum always{to_fraction(fixed_cost) * cost_units()};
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
