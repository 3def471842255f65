#include "pddl/validation/validator.h"

#include <fmt/format.h>

#include <cstdlib>
#include <map>
#include <string_view>

#include "bdpo2/error.h"
#include "pddl/printer.h"
#include "pddl/text.h"
#include "pddl/validation/replay.h"

namespace bdpo2::pddl {
namespace {

// Well within kMaxNumberDigits.
constexpr int kMaxCostDecimals = 300;

// The plan reader has checked this for a user's plan, but nothing has for one that the optimiser made.
std::string argument_fault(const LiftedTask& task, const PlanStep& step) {
  const Schema& schema = task.schemas[step.schema];
  if (step.arguments.size() != schema.parameter_count) {
    return fmt::format("the action takes {}", counted(schema.parameter_count, "argument"));
  }
  for (std::size_t position = 0; position < step.arguments.size(); ++position) {
    if (!has_type(task, step.arguments[position], schema.variables[position].type)) {
      return describe_wrong_type(task, schema, position, step.arguments[position]);
    }
  }
  return {};
}

// Quotients by many different numbers can add up to a fraction of any length. Then each is rounded up by
// itself, so that the sum still does not depend on the order of the steps.
Number total_of(const std::map<Number, std::int64_t>& counts) {
  const Number scale = Number::power_of_ten(kMaxCostDecimals);
  const Number finest = Number(1) / scale;
  Number measure = 1;
  for (auto each = counts.begin(); each != counts.end() && measure >= finest; ++each)
    measure = measure.common_measure(each->first);
  Number total;
  for (const auto& [amount, count] : counts)
    total = total + (measure >= finest ? amount : (amount * scale).ceiling() / scale) * count;
  return total;
}

}  // namespace

Verdict validate(const LiftedTask& task, const LiftedPlan& plan) {
  Replay replay(task);
  Cost cost = 0;
  bool has_gains = false;
  std::map<Number, std::int64_t> amounts;  // How many steps cost each; only where `cost` is rounded.
  for (std::size_t index = 0; index < plan.size(); ++index) {
    const PlanStep& step = plan[index];
    const Schema& schema = task.schemas.at(step.schema);
    const auto reject = [&](std::string_view cause) {
      const std::string call = format_call(task, schema.name, step.arguments);
      return Verdict{false, cost, fmt::format("step {} {}: {}", index + 1, call, cause), index};
    };
    if (const std::string fault = argument_fault(task, step); !fault.empty()) return reject(fault);
    if (!replay.precondition_holds(step)) {
      return reject("the precondition " + replay.false_part(schema.precondition, schema.variables));
    }
    const Replay::Outcome outcome = replay.apply(step);
    if (!outcome.fault.empty()) return reject(outcome.fault);
    cost += outcome.cost;
    if (!task.costs_are_exact) ++amounts[outcome.amount];
    has_gains = has_gains || outcome.amount.sign() < 0;
    if (std::abs(cost) > kMaxCost) {
      throw Error(Error::Kind::bad_input, fmt::format("at step {} the plan's cost passes the limit of {}",
                                                      index + 1, format_cost(kMaxCost, task.cost_decimals)));
    }
  }
  if (replay.goal_holds()) {
    return {true,
            cost,
            {},
            {},
            task.costs_are_exact ? Number::power_of_ten(-task.cost_decimals) * cost : total_of(amounts),
            has_gains};
  }
  const std::string goal = replay.false_part(task.goal, task.goal_variables);
  if (plan.empty()) {
    return {false,
            cost,
            fmt::format("no steps were found in the plan file, and the goal {} at the start", goal),
            {}};
  }
  return {false,
          cost,
          fmt::format("the goal {} at the end of the plan, after {}", goal, counted(plan.size(), "step")),
          {}};
}

}  // namespace bdpo2::pddl
