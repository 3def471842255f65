#include "pddl/tasks/cost_unit.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <span>
#include <utility>

namespace bdpo2::pddl {
namespace {

// Decimals up to here are always exact. Further ones, such as a printed double has, are kept only while the
// dearest action has at most kRoomyDigits digits, which leaves room under kMaxCost for 10,000 such steps.
constexpr int kExactDecimals = 9;
constexpr int kRoomyDigits = 14;
// How large a fluent gets is not known, so a cost that reads one and must be rounded keeps only these.
constexpr int kRoundedFluentDecimals = 6;
// The digits of a known plan's cost. One that depends on the state needs room to be worked out.
constexpr int kPlanDigits = 16;
constexpr int kNumericPlanDigits = 12;
// A fluent that is still getting finer after this many rounds of its effects is taken to do so for ever.
constexpr int kSettlingRounds = 16;

// What is known of the values of an expression, without trying every binding.
struct ValueSpread {
  std::optional<Number> measure = Number(0);  // Each is a whole multiple of this, if one is known.
  double largest = 0;                         // An estimate, without its sign.

  // The measure of many reciprocals grows without bound, and is long past being of use by then.
  void keep_measure(const Number& next) { measure = next.fraction() ? std::optional(next) : std::nullopt; }

  void include(const ValueSpread& other) {
    largest = std::max(largest, other.largest);
    if (!measure || !other.measure) return measure.reset();
    keep_measure(measure->common_measure(*other.measure));
  }

  void multiply(const ValueSpread& other) {
    largest = largest == 0 || other.largest == 0 ? 0 : largest * other.largest;
    if (measure == Number(0) || other.measure == Number(0)) return keep_measure(0);
    if (!measure || !other.measure) return measure.reset();
    keep_measure(*measure * *other.measure);
  }
};

class SpreadFinder {
 public:
  explicit SpreadFinder(const LiftedTask& task) : task_(task) {
    for (int round = 0; task.is_numeric && include_effects(round >= kSettlingRounds); ++round) {
    }
  }

  // Of the expression's reciprocal, if `inverted`.
  ValueSpread of(const Expression& expression, bool inverted) {
    if (expression.kind == Expression::Kind::number) return of(expression.number, inverted);
    if (expression.kind == Expression::Kind::function) return of_function(expression.function, inverted);
    if (expression.kind == Expression::Kind::sum || expression.kind == Expression::Kind::difference) {
      if (inverted) return {std::nullopt, 1};
      ValueSpread spread;
      for (const Expression& part : expression.parts) spread.include(of(part, false));
      return spread;
    }
    ValueSpread spread = of(expression.parts.front(), inverted);
    for (const Expression& part : std::span(expression.parts).subspan(1)) {
      spread.multiply(of(part, inverted != (expression.kind == Expression::Kind::quotient)));
    }
    return spread;
  }

 private:
  // Returns whether the measure of a fluent has changed.
  bool include_effects(bool gives_up) {
    bool changed = false;
    for (const Schema& schema : task_.schemas) {
      for (const Effect& effect : schema.effects) {
        for (const NumericEffect& update : effect.updates) {
          ValueSpread spread = of_function(update.target.function, false);
          spread.include(of(update.amount, false));
          std::optional<Number>& measure = of_functions_[{update.target.function, false}].measure;
          if (spread.measure == measure) continue;
          measure = gives_up ? std::nullopt : spread.measure;
          changed = true;
        }
      }
    }
    return changed;
  }

  static ValueSpread of(const Number& number, bool inverted) {
    const Number value = inverted && number.sign() != 0 ? Number(1) / number : number;
    ValueSpread spread{{}, std::abs(value.approximately())};
    spread.keep_measure(value);
    return spread;
  }

  ValueSpread of_function(FunctionId function, bool inverted) {
    if (inverted && task_.functions[function].changes) return {std::nullopt, 1};
    const auto [entry, is_new] = of_functions_.try_emplace({function, inverted});
    if (is_new) {
      for (const auto& value : task_.functions[function].values) {
        entry->second.include(of(value.second, inverted));
      }
    }
    return entry->second;
  }

  const LiftedTask& task_;
  std::map<std::pair<FunctionId, bool>, ValueSpread> of_functions_;
};

ValueSpread spread_of_costs(const LiftedTask& task) {
  SpreadFinder finder(task);
  ValueSpread costs;
  for (const Schema& schema : task.schemas) {
    for (const Effect& effect : schema.effects) {
      for (const Expression& cost : effect.costs) costs.include(finder.of(cost, false));
    }
  }
  return costs;
}

}  // namespace

double largest_cost(const LiftedTask& task) {
  return spread_of_costs(task).largest;
}

CostUnit choose_cost_unit(const LiftedTask& task) {
  const ValueSpread costs = spread_of_costs(task);
  const double whole_digits = costs.largest < 1 ? 0 : std::floor(std::log10(costs.largest)) + 1;
  const int roomy = static_cast<int>(std::max(0.0, kRoomyDigits - whole_digits));
  const std::optional<int> needed = costs.measure ? costs.measure->decimals() : std::nullopt;
  if (needed && *needed <= std::max(kExactDecimals, roomy)) return {*needed, true};
  return {task.is_numeric ? std::min(roomy, kRoundedFluentDecimals) : roomy, false};
}

int cost_decimals_below(const LiftedTask& task, const Number& bound) {
  if (task.costs_are_exact || bound.sign() == 0) return task.cost_decimals;
  return std::max(task.cost_decimals,
                  (task.is_numeric ? kNumericPlanDigits : kPlanDigits) - bound.whole_digits());
}

}  // namespace bdpo2::pddl
