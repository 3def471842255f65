#include "task/numbers/bounds.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "support/sorted_run.h"

namespace bdpo2 {
namespace {

// A bound that still moves after this many rounds is given up.
constexpr int kPatientRounds = 8;
// Along a chain of fluents, each round may give up just one more. So from here on all that read others go.
constexpr int kMostChainedRounds = 32;
// A longer precondition is indexed by quantity.
constexpr std::size_t kShortPrecondition = 16;

Range range_of(const Numbers& numbers, Quantity quantity) {
  if (quantity < numbers.fluent_count) return numbers.ranges[quantity];
  const Product& product = numbers.products[quantity - numbers.fluent_count];
  const Fraction left = least_value(numbers, product.left);
  const Fraction right = least_value(numbers, product.right);
  if (0 <= left && 0 <= right) return {product.divides ? 0 : left * right};
  return !product.divides && product.left == product.right ? Range{0} : Range{};
}

// What one action's precondition says of the numbers.
class Givens {
 public:
  Givens(const Numbers& numbers, const GroundTask& task, ActionId action)
      : numbers_(numbers), task_(task), all_(task.preconditions[action]) {
    if (all_.size() <= kShortPrecondition) return;
    for (const Fact fact : all_) {
      if (fact < task.first_derived || fact - task.first_derived >= numbers.comparisons.size()) continue;
      for (const Addend& addend : numbers.comparisons[fact - task.first_derived].sum.addends)
        by_quantity_.emplace_back(addend.quantity, fact);
    }
    std::sort(by_quantity_.begin(), by_quantity_.end());
  }

  Fraction least(const Sum& sum) const {
    if (all_.size() <= kShortPrecondition) return least_value(numbers_, sum, task_, all_);
    std::vector<Fact> facts;
    for (const Addend& addend : sum.addends) {
      for (const auto& entry : run_with_key(by_quantity_, addend.quantity, &std::pair<Quantity, Fact>::first))
        facts.push_back(entry.second);
    }
    return least_value(numbers_, sum, task_, facts);
  }

 private:
  const Numbers& numbers_;
  const GroundTask& task_;
  std::span<const Fact> all_;
  std::vector<std::pair<Quantity, Fact>> by_quantity_;
};

// Widens one end of the target's range if the update can pass it. Returns whether it did. An update is alone
// if no other adds to its target in the same step.
bool widen(Range& range, const Givens& givens, const Update& update, bool upwards, bool is_alone,
           bool is_patient) {
  Fraction& end = upwards ? range.most : range.least;
  if (!end.is_number()) return false;
  const Fraction sign = upwards ? -1 : 1;
  Sum result = update.amount.times(sign);
  if (!update.assigns) {
    if (0 <= givens.least(result)) return false;
    result.add(Sum::of(update.target), sign);
  }
  if (is_alone && end * sign <= givens.least(result)) return false;
  // Without the old end, the precondition alone must give the new one, however often the action is repeated.
  end = Fraction::undefined();
  if (is_alone && is_patient) end = givens.least(result) * sign;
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
  if (sum.is_constant()) return best;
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
  std::vector<std::uint32_t> increases(numbers.fluent_count);  // In the action at hand.
  bool changed = true;
  for (int round = 0; changed; ++round) {
    changed = false;
    for (ActionId action = 0; action < numbers.updates.size(); ++action) {
      auto updates = numbers.updates[action];
      while (!updates.empty() && updates.back().target == kStepCost)
        updates = updates.first(updates.size() - 1);
      const Givens givens(numbers, task, action);
      for (const Update& update : updates) increases[update.target] += update.assigns ? 0 : 1;
      for (const Update& update : updates) {
        Range& range = numbers.ranges[update.target];
        if (round == kMostChainedRounds && !update.amount.is_constant()) {
          range = {};
          changed = true;
        }
        const bool is_alone = update.assigns || increases[update.target] == 1;
        for (const bool upwards : {false, true})
          changed |= widen(range, givens, update, upwards, is_alone, round < kPatientRounds);
      }
      for (const Update& update : updates) increases[update.target] = 0;
    }
  }
}

}  // namespace bdpo2
