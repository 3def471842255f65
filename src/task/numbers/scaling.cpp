#include "task/numbers/scaling.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace bdpo2 {
namespace {

// Finer units would take too much of the 64 bits from values that are mostly coarser.
constexpr std::int64_t kLargestScale = 1'000'000'000;

// By fluent: how many of its units make 1.
using Scales = std::vector<Fraction>;

// A scale at which the sum is always whole. Not a number if none is known.
Fraction scale_of(const Sum& sum, const Numbers& numbers, const Scales& scales) {
  Fraction scale = scale_for(sum.constant, 1);
  for (const Addend& addend : sum.addends) {
    Fraction own = Fraction::lost();
    if (addend.quantity < numbers.fluent_count) {
      own = scales[addend.quantity];
    } else if (const Product& product = numbers.products[addend.quantity - numbers.fluent_count];
               !product.divides) {
      own = scale_of(product.left, numbers, scales) * scale_of(product.right, numbers, scales);
    }
    scale = scale_for(addend.factor / own, scale);
  }
  return scale;
}

std::optional<Scales> find_scales(const Numbers& numbers, std::span<const Fraction> values) {
  Scales scales;
  for (const Fraction value : values) scales.push_back(value.is_number() ? value.denominator() : 1);
  for (bool changed = true; changed;) {
    changed = false;
    for (const Update& update : numbers.updates.items()) {
      if (update.target == kStepCost) continue;
      const Fraction scale = scale_for(1 / scale_of(update.amount, numbers, scales), scales[update.target]);
      if (!(scale <= std::max(kLargestScale, numbers.grid))) return std::nullopt;
      changed |= std::exchange(scales[update.target], scale) != scale;
    }
  }
  return scales;
}

}  // namespace

void scale_to_whole(Numbers& numbers, std::span<Fraction> values) {
  const std::optional<Scales> scales = find_scales(numbers, values);
  if (!scales) return;
  bool fits = true;
  const auto in_units = [&](const Sum& sum, Fraction factor) {
    Sum result = sum.times(factor);
    for (Addend& addend : result.addends) {
      if (addend.quantity < numbers.fluent_count) addend.factor = addend.factor / (*scales)[addend.quantity];
    }
    fits = fits && !result.is_lost();
    return result;
  };
  Numbers scaled;
  scaled.fluent_count = numbers.fluent_count;
  scaled.whole = true;
  scaled.is_rounded = numbers.is_rounded;
  scaled.grid = numbers.grid;
  for (const Product& product : numbers.products)
    scaled.products.push_back({in_units(product.left, 1), in_units(product.right, 1), product.divides});
  for (Comparison comparison : numbers.comparisons) {
    Sum& sum = comparison.sum = in_units(comparison.sum, 1).in_whole_factors();
    const auto is_whole = [](const Addend& addend) { return addend.factor.is_whole(); };
    // Between whole numbers, "more than 2.5" is "at least 3".
    if (fits && sum.constant.is_number() && numbers.is_linear(sum) &&
        std::all_of(sum.addends.begin(), sum.addends.end(), is_whole)) {
      const bool steps_back = std::exchange(comparison.strict, false) && sum.constant.is_whole();
      sum.constant = Fraction(sum.constant.floor()) - (steps_back ? 1 : 0);
      fits = !sum.is_lost();
    }
    scaled.comparisons.push_back(std::move(comparison));
  }
  for (ActionId action = 0; action < numbers.updates.size(); ++action) {
    for (const Update& update : numbers.updates[action]) {
      const Fraction scale = update.target == kStepCost ? 1 : (*scales)[update.target];
      scaled.updates.push({update.target, update.assigns, update.condition, in_units(update.amount, scale)});
    }
    scaled.updates.close_row();
  }
  for (Fluent fluent = 0; fluent < values.size(); ++fluent)
    fits = fits && !(values[fluent] * (*scales)[fluent]).is_lost();
  if (!fits) return;
  for (Fluent fluent = 0; fluent < values.size(); ++fluent)
    values[fluent] = values[fluent] * (*scales)[fluent];
  numbers = std::move(scaled);
}

}  // namespace bdpo2
