#include "api/plan_cost.h"

#include <algorithm>

#include "bdpo2/error.h"
#include "pddl/text.h"
#include "pddl/timed/timed_task.h"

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
  return {whole.fraction().value_or(Number::Fraction{exact.sign() * kInfiniteCost}).numerator, decimals,
          whole == units && whole.fraction() ? "" : exact.text()};
}

PlanCost plan_time(const Number& exact) {
  return plan_cost(exact, pddl::kSeparationDecimals);
}

Number exact_value(const PlanCost& cost) {
  return Number::parse(cost.unrounded).value_or(Number::power_of_ten(-cost.decimals) * cost.units);
}

PlanCost PlanCost::from_text(const std::string& text) {
  const std::optional<Number> exact = Number::parse(pddl::fold_case(text));
  if (!exact) {
    throw Error(Error::Kind::bad_input, pddl::quote(text) + " is no cost such as 310, 2.5 or 1/3");
  }
  return plan_cost(*exact, 0);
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
