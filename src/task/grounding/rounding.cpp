#include "task/grounding/rounding.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "pddl/expressions.h"

namespace bdpo2::grounding {
namespace {

using pddl::Number;

// A grid is this times a power of ten, so that thirds, sevenths and ninths stay exact too.
constexpr std::int64_t kGridFactor = 63;
// The task's largest number gets this many digits before that factor, which leaves room for its square.
constexpr int kDigitsOnGrid = 11;
// But a large number takes these decimals from the others only if it would otherwise have too many digits.
constexpr int kUsualDecimals = 7;
constexpr int kMostDigitsOnGrid = 15;
// A number beyond this many steps of the grid stands for "no limit", and is cut down to it.
constexpr std::int64_t kMostGridSteps = 100'000'000'000'000'000;
// Printed doubles are often a hair off a multiple of one over this: 0.30000000000000004, 0.8333333333333334.
constexpr std::int64_t kSimpleDenominator = 720'720'000;

constexpr std::int64_t kFinestCostFraction = 1'000;

// Numbers that people write are shorter than this.
constexpr double kLongNumber = 1e12;
// A machine word, less room for values to grow past the task's constants.
constexpr double kRoomInWord = 5e17;

template <typename Visit>
void for_each_constant(const pddl::Expression& expression, const Visit& visit) {
  if (expression.kind == pddl::Expression::Kind::number) visit(expression.number);
  for (const pddl::Expression& part : expression.parts) for_each_constant(part, visit);
}

int most_whole_digits(const pddl::LiftedTask& task) {
  Number largest;
  const Number no_limit = Number::power_of_ten(kMostDigitsOnGrid);
  const auto include = [&](const Number& number) {
    const Number size = number * number.sign();
    if (size < no_limit) largest = std::max(largest, size);
  };
  for (const pddl::Function& function : task.functions) {
    for (const auto& value : function.values) include(value.second);
  }
  for (const pddl::Comparison& comparison : task.comparisons) {
    for_each_constant(comparison.left, include);
    for_each_constant(comparison.right, include);
  }
  for (const pddl::Schema& schema : task.schemas) {
    for (const pddl::Effect& effect : schema.effects) {
      for (const pddl::NumericEffect& update : effect.updates) for_each_constant(update.amount, include);
    }
  }
  return largest.sign() == 0 ? 0 : largest.whole_digits();
}

// It stays on its side of the nearest simple fraction, 0 included, so that three times 0.3333333333333333 is
// still less than 1.
Number on_grid(const Number& number, std::int64_t grid) {
  const Number simple = (number * kSimpleDenominator).nearest_whole() / kSimpleDenominator;
  const Number steps = number * grid;
  const bool is_up = number == simple ? number.sign() > 0 : number > simple;
  return std::clamp<Number>(is_up ? steps.ceiling() : steps.floor(), -kMostGridSteps, kMostGridSteps) / grid;
}

}  // namespace

// Where the given plan has a tie that one grid breaks the wrong way, another may do.
std::vector<std::int64_t> grids_for(const pddl::LiftedTask& task) {
  const int digits = most_whole_digits(task);
  const int best = std::max(kDigitsOnGrid - digits, std::min(kUsualDecimals, kMostDigitsOnGrid - digits));
  std::vector<std::int64_t> grids;
  for (const int shift : {0, 1, 2, -2, -5}) {
    const int decimals = std::min(best, kMostDigitsOnGrid) + shift;
    if (decimals < 0 || decimals > kMostDigitsOnGrid) continue;
    grids.push_back(to_fraction(Number::power_of_ten(decimals) * kGridFactor, 0).numerator());
  }
  return grids;
}

Fraction to_fraction(const Number& number, std::int64_t grid) {
  const std::optional<Number::Fraction> parts = (grid == 0 ? number : on_grid(number, grid)).fraction();
  if (!parts) throw NumbersDoNotFit();
  return Fraction::of_parts(parts->numerator, parts->denominator);
}

Number to_number(Fraction fraction) {
  if (!fraction.is_number()) throw NumbersDoNotFit();
  return Number(fraction.numerator()) / fraction.denominator();
}

Sum in_cost_units(Sum cost, int decimals, bool is_exact) {
  const auto convert = [&](Fraction& part) {
    Number units = to_number(part) * Number::power_of_ten(decimals);
    const std::optional<Number::Fraction> parts = units.fraction();
    if (!is_exact && (!parts || parts->denominator > kFinestCostFraction)) {
      units = std::clamp<Number>(units, -kMaxCost, kMaxCost);
      const std::int64_t fineness = std::abs(units.approximately()) < kLongNumber ? kFinestCostFraction : 1;
      units = (units * fineness).ceiling() / fineness;
    }
    part = to_fraction(units, 0);
  };
  convert(cost.constant);
  for (Addend& addend : cost.addends) convert(addend.factor);
  return cost;
}

bool is_cramped(const GroundTask& task) {
  if (!task.numbers) return false;
  const Numbers& numbers = *task.numbers;
  double finest = 1;
  double largest = 1;
  double longest_factor = 1;
  const auto include_value = [&](Fraction value) {
    if (!value.is_number()) return;
    finest = std::max(finest, static_cast<double>(value.denominator()));
    largest = std::max(largest, std::abs(value.approximate()));
  };
  const auto include = [&](const Sum& sum) {
    include_value(sum.constant);
    for (const Addend& addend : sum.addends) {
      const std::int64_t longer = std::max(std::abs(addend.factor.numerator()), addend.factor.denominator());
      longest_factor = std::max(longest_factor, static_cast<double>(longer));
    }
  };
  for (Fluent fluent = 0; fluent < numbers.fluent_count; ++fluent)
    include_value(numbers.value(task.initial, fluent));
  for (const Comparison& comparison : numbers.comparisons) include(comparison.sum);
  for (const Product& product : numbers.products) {
    include(product.left);
    include(product.right);
  }
  for (const Update& update : numbers.updates.items()) {
    if (update.target != kStepCost) include(update.amount);
  }
  const double length = finest * longest_factor;
  return length >= kLongNumber && (!numbers.products.empty() || length * largest > kRoomInWord);
}

}  // namespace bdpo2::grounding
