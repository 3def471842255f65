#include "api/plan_cost.h"

#include <algorithm>

namespace bdpo2 {
namespace {

using pddl::Number;

// Room for a product of two printed doubles.
constexpr int kMostDecimalsShown = 40;
// As many as tell any two doubles apart.
constexpr int kDigitsOfEndlessCost = 17;

}  // namespace

PlanCost plan_cost(const Number& exact, int decimals) {
  const Number units = exact * Number::power_of_ten(decimals);
  const Number whole = units.ceiling();
  return {whole.fraction().value_or(Number::Fraction{kInfiniteCost}).numerator, decimals,
          whole == units ? "" : exact.text()};
}

Number exact_value(const PlanCost& cost) {
  return Number::parse(cost.unrounded).value_or(Number::power_of_ten(-cost.decimals) * cost.units);
}

double PlanCost::value() const {
  return exact_value(*this).approximately();
}

std::string PlanCost::text() const {
  const Number exact = exact_value(*this);
  if (const auto places = exact.decimals(); places && *places <= kMostDecimalsShown) return exact.text();
  const Number scale = Number::power_of_ten(std::max(kDigitsOfEndlessCost - exact.whole_digits(), 0));
  return ((exact * scale).nearest_whole() / scale).text();
}

std::string PlanCost::exact_text() const {
  return exact_value(*this).text();
}

std::strong_ordering PlanCost::operator<=>(const PlanCost& other) const {
  return exact_value(*this) <=> exact_value(other);
}

}  // namespace bdpo2
