#include "task/numbers/uses.h"

#include <algorithm>
#include <map>
#include <utility>

namespace bdpo2 {
namespace {

// A step shifts every value by the same amount whatever the start was. So a change at the start reaches each
// later test unaltered, until an assignment wipes it out, and may use up no more than that test's margin.
class ValueRegression {
 public:
  ValueRegression(const Numbers& numbers, const NumericUses& uses, StateView start)
      : numbers_(numbers),
        uses_(uses),
        start_(start),
        values_(start.end() - static_cast<std::ptrdiff_t>(numbers.value_words()), start.end()),
        fates_(numbers.fluent_count),
        least_margins_(2 * numbers.comparisons.size(), Fraction::undefined()) {}

  void pass(std::size_t step) {
    for (const NumericUses::Test& test : uses_.tests[step]) require(test);
    for (const Fluent fluent : uses_.exact_reads[step]) fix(fluent);
    for (const NumericUses::Shift& shift : uses_.shifts[step]) {
      const Fraction value =
          shift.assigns ? shift.amount : numbers_.value(values_, shift.fluent) + shift.amount;
      numbers_.set_value(values_, shift.fluent, value);
      if (shift.assigns) fates_[shift.fluent].is_assigned = true;
    }
  }

  std::vector<Comparison> finish() {
    for (std::uint32_t side = 0; side < least_margins_.size(); ++side) {
      if (least_margins_[side].is_number()) add_bound(side / 2, side % 2 == 1, least_margins_[side], false);
    }
    std::vector<Comparison> result;
    for (const auto& [addends, bound] : bounds_) {
      const auto is_fixed = [&](const Addend& addend) { return fates_[addend.quantity].is_fixed; };
      if (!std::all_of(addends.addends.begin(), addends.addends.end(), is_fixed)) result.push_back(bound);
    }
    for (Fluent fluent = 0; fluent < fates_.size(); ++fluent) {
      if (!fates_[fluent].is_fixed) continue;
      const Fraction value = numbers_.value(start_, fluent);
      if (value.is_undefined()) {
        result.push_back({{0, {{fluent, 0}}}, true, true});
      } else {
        result.push_back({{-value, {{fluent, 1}}}});
        result.push_back({{value, {{fluent, -1}}}});
      }
    }
    return result;
  }

 private:
  struct Fate {
    bool is_assigned = false;
    bool is_fixed = false;  // It must start as it does now.
  };

  void fix(Fluent fluent) {
    if (!fates_[fluent].is_assigned) fates_[fluent].is_fixed = true;
  }

  void require(const NumericUses::Test& test) {
    const std::vector<Addend>& addends = numbers_.comparisons[test.comparison].sum.addends;
    const auto assigned = std::count_if(addends.begin(), addends.end(), [&](const Addend& each) {
      return fates_[each.quantity].is_assigned;
    });
    if (assigned == std::ssize(addends)) return;
    const Fraction margin = numbers_.evaluate(numbers_.comparisons[test.comparison].sum, values_).magnitude();
    if (assigned > 0 || !margin.is_number()) return add_bound(test.comparison, test.holds, margin, true);
    Fraction& least = least_margins_[2 * test.comparison + (test.holds ? 1 : 0)];
    if (!(least <= margin)) least = margin;
  }

  void add_bound(std::uint32_t comparison, bool holds, Fraction margin, bool without_assigned) {
    const Comparison& test = numbers_.comparisons[comparison];
    Sum moving = test.sum.times(holds ? 1 : -1);
    moving.constant = 0;
    std::erase_if(moving.addends,
                  [&](const Addend& each) { return without_assigned && fates_[each.quantity].is_assigned; });
    Comparison bound{{margin - numbers_.evaluate(moving, start_), moving.addends}, test.strict == holds};
    if (!numbers_.evaluate(bound.sum, start_).is_number()) {
      for (const Addend& addend : moving.addends) fates_[addend.quantity].is_fixed = true;
      return;
    }
    Comparison& tightest = bounds_.try_emplace(std::move(moving), bound).first->second;
    if (tightest.sum.constant == bound.sum.constant) bound.strict |= tightest.strict;
    if (bound.sum.constant <= tightest.sum.constant) tightest = std::move(bound);
  }

  const Numbers& numbers_;
  const NumericUses& uses_;
  StateView start_;
  State values_;
  std::vector<Fate> fates_;
  std::vector<Fraction> least_margins_;  // By comparison and truth, until one of its fluents is assigned.
  std::map<Sum, Comparison> bounds_;     // By their addends.
};

}  // namespace

void NumericUses::note_test(const Numbers& numbers, std::uint32_t comparison, StateView state) {
  const Comparison& test = numbers.comparisons[comparison];
  const Fraction value = numbers.evaluate(test.sum, state);
  if (value.is_number() && numbers.is_linear(test.sum)) {
    // Rounded numbers may overstate the margin by a little.
    const Fraction share = numbers.grid != 0 ? Fraction(99) / 100 : 1;
    tests.push({comparison, test.accepts(value), value.magnitude() * share});
  } else {
    numbers.for_each_fluent(test.sum, [&](Fluent fluent) { exact_reads.push(fluent); });
  }
}

void NumericUses::note_update(const Numbers& numbers, const Update& update, StateView state) {
  numbers.for_each_fluent(update.amount, [&](Fluent fluent) { exact_reads.push(fluent); });
  if (update.target != kStepCost)
    shifts.push({update.target, update.assigns, numbers.amount_of(update, state)});
}

void NumericUses::close_step() {
  tests.close_row();
  exact_reads.close_row();
  shifts.close_row();
}

std::vector<Comparison> regress_values(const Numbers& numbers, const NumericUses& uses, StateView state,
                                       std::span<const Step> steps, Step rest) {
  ValueRegression regression(numbers, uses, state);
  for (const Step step : steps) regression.pass(step);
  for (std::size_t step = rest; step < uses.tests.size(); ++step) regression.pass(step);
  return regression.finish();
}

}  // namespace bdpo2
