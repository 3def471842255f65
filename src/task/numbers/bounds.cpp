#include "task/numbers/bounds.h"

#include <algorithm>

namespace bdpo2 {
namespace {

// A bound that still moves after this many rounds is given up.
constexpr int kPatientRounds = 8;

Range range_of(const Numbers& numbers, Quantity quantity) {
  if (quantity < numbers.fluent_count) return numbers.ranges[quantity];
  const Product& product = numbers.products[quantity - numbers.fluent_count];
  const Fraction left = least_value(numbers, product.left);
  const Fraction right = least_value(numbers, product.right);
  if (0 <= left && 0 <= right) return {product.divides ? 0 : left * right};
  return !product.divides && product.left == product.right ? Range{0} : Range{};
}

// Widens one end of the target's range if the update can pass it. Returns whether it did.
bool widen(Numbers& numbers, const GroundTask& task, ActionId action, const Update& update, bool upwards,
           bool is_patient) {
  Fraction& end = upwards ? numbers.ranges[update.target].most : numbers.ranges[update.target].least;
  if (!end.is_number()) return false;
  const Fraction sign = upwards ? -1 : 1;
  Sum result = update.amount.times(sign);
  const auto least = [&] { return least_value(numbers, result, task, task.preconditions[action]); };
  if (!update.assigns) {
    if (0 <= least()) return false;
    result.add(Sum::of(update.target), sign);
  }
  const auto row = numbers.updates[action];
  const auto adds_to_it = [&](const Update& other) {
    return other.target == update.target && !other.assigns;
  };
  const bool is_alone = update.assigns || std::count_if(row.begin(), row.end(), adds_to_it) == 1;
  if (is_alone && end * sign <= least()) return false;
  // Without the old end, the precondition alone must give the new one, however often the action is repeated.
  end = Fraction::undefined();
  if (is_alone && is_patient) end = least() * sign;
  return true;
}

}  // namespace

Fraction least_value(const Numbers& numbers, const Sum& sum) {
  Fraction least = sum.constant;
  for (const Addend& addend : sum.addends) {
    if (addend.factor.is_zero()) continue;
    const Range range = range_of(numbers, addend.quantity);
    least = least + addend.factor * (addend.factor.is_positive() ? range.least : range.most);
  }
  return least;
}

// A sum is at least what is left of it without a multiple of something that is at least 0.
Fraction least_value(const Numbers& numbers, const Sum& sum, const GroundTask& task,
                     std::span<const Fact> given) {
  Fraction best = least_value(numbers, sum);
  for (const Fact fact : given) {
    if (fact < task.first_derived || fact - task.first_derived >= numbers.comparisons.size()) continue;
    const Comparison& known = numbers.comparisons[fact - task.first_derived];
    if (known.if_undefined) continue;
    for (const Addend& addend : sum.addends) {
      const Fraction multiple = addend.factor / known.sum.factor_of(addend.quantity);
      if (!multiple.is_positive()) continue;
      Sum rest = sum;
      rest.add(known.sum, -multiple);
      if (const Fraction least = least_value(numbers, rest); least.is_number() && !(least <= best))
        best = least;
    }
  }
  return best;
}

void find_ranges(Numbers& numbers, std::span<const Fraction> values, const GroundTask& task) {
  numbers.ranges.clear();
  for (const Fraction value : values) numbers.ranges.push_back({value, value});
  bool changed = true;
  for (int round = 0; changed; ++round) {
    changed = false;
    for (ActionId action = 0; action < numbers.updates.size(); ++action) {
      for (const Update& update : numbers.updates[action]) {
        if (update.target == kStepCost) continue;
        for (const bool upwards : {false, true})
          changed |= widen(numbers, task, action, update, upwards, round < kPatientRounds);
      }
    }
  }
}

}  // namespace bdpo2
