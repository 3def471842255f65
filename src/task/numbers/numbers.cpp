#include "task/numbers/numbers.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "task/numbers/thresholds.h"

namespace bdpo2 {

std::size_t Numbers::bytes() const {
  // An addend or two for each sum.
  constexpr std::size_t kBytesPerSum = 2 * sizeof(Addend);
  return updates.bytes() + readers.bytes() + (sizeof(Comparison) + kBytesPerSum) * comparisons.size() +
         (sizeof(Product) + 2 * kBytesPerSum) * products.size();
}

Fraction Numbers::product(Quantity quantity, StateView state) const {
  const Product& parts = products[quantity - fluent_count];
  const Fraction left = evaluate(parts.left, state);
  const Fraction right = evaluate(parts.right, state);
  return parts.divides ? left / right : left * right;
}

long double Numbers::estimate(const Sum& sum, StateView state) const {
  long double total = sum.constant.estimate();
  for (const Addend& addend : sum.addends) {
    if (addend.quantity < fluent_count) {
      total += addend.factor.estimate() * value(state, addend.quantity).estimate();
      continue;
    }
    const Product& parts = products[addend.quantity - fluent_count];
    const long double left = estimate(parts.left, state);
    const long double right = estimate(parts.right, state);
    total += addend.factor.estimate() * (parts.divides ? left / right : left * right);
  }
  return total;
}

Fraction Numbers::on_grid(Fraction amount, const Sum& sum, StateView state) const {
  if (amount.is_undefined() || (amount.is_number() && grid % amount.denominator() == 0)) return amount;
  return Fraction::nearest(estimate(sum, state), grid);
}

std::optional<Cost> Numbers::step_cost(StateView state, ActionId action) const {
  const auto is_charged = [&](const Update& update) {
    return update.target == kStepCost && update.fires_in(state);
  };
  Fraction total;
  for (const Update& update : updates[action]) {
    if (is_charged(update)) total = total + evaluate(update.amount, state);
  }
  if (total.is_lost() && is_rounded) {
    long double units = 0;
    for (const Update& update : updates[action])
      units += is_charged(update) ? estimate(update.amount, state) : 0;
    total = Fraction::nearest(std::ceil(units), 1);
  }
  if (total.is_negative() || !(total <= kMaxCost)) return std::nullopt;
  return -(-total).floor();
}

void install(Numbers numbers, std::span<const Fraction> values, GroundTask& task) {
  numbers.readers = Rows<std::uint32_t>::grouped(numbers.fluent_count, [&](auto emit) {
    std::vector<std::size_t> seen_by(numbers.fluent_count, numbers.comparisons.size());
    for (std::uint32_t index = 0; index < numbers.comparisons.size(); ++index) {
      numbers.for_each_fluent(numbers.comparisons[index].sum, [&](Fluent fluent) {
        if (std::exchange(seen_by[fluent], index) != index) emit(fluent, index);
      });
    }
  });
  const auto updates = numbers.updates.items();
  task.costs_vary = std::any_of(updates.begin(), updates.end(),
                                [](const Update& each) { return each.target == kStepCost; });
  std::vector<std::size_t> addends_by_fluent(numbers.fluent_count);
  for (Fluent fluent = 0; fluent < numbers.fluent_count; ++fluent) {
    std::size_t thresholds = 0;
    for (const std::uint32_t reader : numbers.readers[fluent]) {
      const Sum& sum = numbers.comparisons[reader].sum;
      if (!Thresholds::is_threshold(numbers, sum) || ++thresholds <= Thresholds::kFewReaders)
        addends_by_fluent[fluent] += sum.addends.size();
    }
  }
  std::size_t addends = 0;
  for (const Update& update : updates)
    addends += 3 + update.amount.addends.size() +
               (update.target == kStepCost ? 0 : addends_by_fluent[update.target]);
  task.addends_per_step = addends / std::max<std::size_t>(task.action_count(), 1);
  task.comparison_count = static_cast<Fact>(numbers.comparisons.size());
  task.value_words = numbers.value_words();
  task.initial.resize(task.state_words());
  for (Fluent fluent = 0; fluent < values.size(); ++fluent)
    numbers.set_value(task.initial, fluent, values[fluent]);
  task.numbers = std::make_shared<const Numbers>(std::move(numbers));
}

}  // namespace bdpo2
