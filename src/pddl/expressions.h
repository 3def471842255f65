// Building and evaluating numeric expressions.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

Expression constant(Number value);
// Where the parts are numbers and the result has a value, it is that number.
Expression operation(Expression::Kind kind, std::vector<Expression> parts);
Expression operation(Expression::Kind kind, Expression left, Expression right);
// Enters the comparison into the task, and returns the condition that stands for it.
Condition comparison(LiftedTask& task, Comparison::Kind kind, Expression left, Expression right);

// Visits each function term in `expression`.
template <typename AnyExpression, typename Visit>
void for_each_function(AnyExpression& expression, const Visit& visit) {
  if (expression.kind == Expression::Kind::function) visit(expression);
  for (auto& part : expression.parts) for_each_function(part, visit);
}

bool reads_fluents(const LiftedTask& task, const Expression& expression);
// As far as its form and the initial values show.
bool is_never_negative(const LiftedTask& task, const Expression& expression);

// Gives expressions their values, by the `values` of `functions`, with an object for each variable.
struct Valuation {
  std::span<const Function> functions;
  std::span<const ObjectId> binding;

  // Nothing if a function has no value there, or a divisor is zero.
  std::optional<Number> value(const Expression& expression) const;
  // The innermost part to blame in an expression that has no value.
  const Expression& undefined_part(const Expression& expression) const;
  // Nothing if a side has no value. The binding is the arguments of the condition.
  std::optional<bool> holds(const Comparison& comparison) const;
};

// The cost of a step whose cost expressions sum to `amount`, in units of 10^-decimals. More than kMaxCost
// stands for any such cost. It is rounded up, so no step becomes free, and none cheaper by being split in
// two.
Cost step_cost(const LiftedTask& task, const Number& amount, int decimals);

}  // namespace bdpo2::pddl
