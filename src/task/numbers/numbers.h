// The numeric part of a ground task. Whatever is not linear is a Product with a number of its own, so all
// else deals with sums. Comparisons are derived facts, so conditions stay lists of facts. An action's
// precondition says that its updates have values and do not clash.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "task/ground_task.h"
#include "task/numbers/sum.h"

namespace bdpo2 {

// Its sums mention only earlier quantities.
struct Product {
  Sum left;
  Sum right;
  bool divides = false;
};

// Whether a sum is at least 0.
struct Comparison {
  Sum sum;
  bool strict = false;        // It must be more than 0.
  bool if_undefined = false;  // What it is where the sum has no value.

  bool accepts(Fraction value) const {
    return value.is_number() ? value.is_positive() || (!strict && value.is_zero()) : if_undefined;
  }
  Comparison negated() const { return {sum.times(-1), !strict, !if_undefined}; }
};

// As a target: the cost of the step, in the task's units. An action that updates it has no other cost.
constexpr Fluent kStepCost = ~Fluent{0};

struct Update {
  Fluent target = 0;
  bool assigns = false;  // Otherwise the amount is added.
  Fact condition = kNoFact;
  Sum amount;

  bool fires_in(StateView state) const { return condition == kNoFact || test_bit(state, condition); }
  bool is_fixed_step() const { return !assigns && amount.is_constant(); }
};

// A fluent with a direction.
using Trend = std::uint32_t;
constexpr Trend trend_of(Fluent fluent, bool rises) {
  return 2 * fluent + (rises ? 1 : 0);
}

// An end that is not a number is open.
struct Range {
  Fraction least = Fraction::undefined();
  Fraction most = Fraction::undefined();
};

struct Numbers {
  Fluent fluent_count = 0;
  // Every value is a whole number, and takes one word instead of two. Most tasks can be scaled to this.
  bool whole = false;
  // Nothing is proved with these numbers, so a sum that does not fit a Fraction is estimated.
  bool is_rounded = false;
  std::int64_t grid = 0;  // Unless this is 0, every value is rounded to a multiple of 1/grid.
  std::vector<Product> products;
  std::vector<Comparison> comparisons;  // Comparison c is the fact first_derived + c.
  Rows<Update> updates;                 // By action.
  std::vector<Range> ranges;            // By fluent: what it cannot leave (bounds.h).
  Rows<std::uint32_t> readers;          // By fluent: the comparisons that depend on it. Set by `install`.

  std::size_t value_words() const { return whole ? fluent_count : 2 * std::size_t{fluent_count}; }
  bool is_linear(const Sum& sum) const {
    return sum.is_constant() || sum.addends.back().quantity < fluent_count;
  }
  std::size_t bytes() const;

  // A state ends in its values, the first fluent's last.
  Fraction value(StateView state, Fluent fluent) const {
    const auto numerator = static_cast<std::int64_t>(state[state.size() - 1 - fluent]);
    if (whole) return numerator == Fraction::kUndefinedNumerator ? Fraction::undefined() : numerator;
    return Fraction::of_parts(numerator,
                              static_cast<std::int64_t>(state[state.size() - 1 - fluent - fluent_count]));
  }
  void set_value(std::span<Word> state, Fluent fluent, Fraction value) const {
    state[state.size() - 1 - fluent] = static_cast<Word>(value.numerator());
    if (!whole) state[state.size() - 1 - fluent - fluent_count] = static_cast<Word>(value.denominator());
  }

  Fraction evaluate(const Sum& sum, StateView state) const {
    Fraction total = sum.constant;
    for (const Addend& addend : sum.addends) {
      total = total + addend.factor * (addend.quantity < fluent_count ? value(state, addend.quantity)
                                                                      : product(addend.quantity, state));
    }
    return total;
  }

  // For a sum that `evaluate` has lost.
  long double estimate(const Sum& sum, StateView state) const;
  Fraction amount_of(const Update& update, StateView state) const {
    const Fraction amount = evaluate(update.amount, state);
    return grid == 0 || whole ? amount : on_grid(amount, update.amount, state);
  }

  // What the action's updates of kStepCost come to, rounded up; 0 if it has none. Empty if that is
  // negative or too large.
  std::optional<Cost> step_cost(StateView state, ActionId action) const;
  bool has_step_cost(ActionId action) const {
    return !updates[action].empty() && updates[action].back().target == kStepCost;
  }

  // Visits the fluents that the sum depends on, some more than once.
  template <typename Visit>
  void for_each_fluent(const Sum& sum, const Visit& visit) const {
    for (const Addend& addend : sum.addends) for_each_input(addend.quantity, visit);
  }

  // Visits the trends that can raise the sum, or change whether it has a value.
  template <typename Visit>
  void for_each_raising_trend(const Sum& sum, const Visit& visit) const {
    for (const Addend& addend : sum.addends) {
      const bool is_fluent = addend.quantity < fluent_count;
      for_each_input(addend.quantity, [&](Fluent fluent) {
        if (!is_fluent || !addend.factor.is_negative()) visit(trend_of(fluent, true));
        if (!is_fluent || !addend.factor.is_positive()) visit(trend_of(fluent, false));
      });
    }
  }

 private:
  Fraction product(Quantity quantity, StateView state) const;
  Fraction on_grid(Fraction amount, const Sum& sum, StateView state) const;

  template <typename Visit>
  void for_each_input(Quantity quantity, const Visit& visit) const {
    if (quantity < fluent_count) return visit(quantity);
    for_each_fluent(products[quantity - fluent_count].left, visit);
    for_each_fluent(products[quantity - fluent_count].right, visit);
  }
};

// Visits the trends that the update may cause.
template <typename Visit>
void for_each_trend(const Update& update, const Visit& visit) {
  if (update.target == kStepCost) return;
  if (!update.is_fixed_step() || update.amount.constant.is_positive()) visit(trend_of(update.target, true));
  if (!update.is_fixed_step() || update.amount.constant.is_negative()) visit(trend_of(update.target, false));
}

// Makes `numbers` those of `task`, whose facts and actions must be complete, and appends `values` to its
// initial state. In each row of updates, those of kStepCost must come last.
void install(Numbers numbers, std::span<const Fraction> values, GroundTask& task);

}  // namespace bdpo2
