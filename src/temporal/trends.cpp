#include "temporal/trends.h"

#include <algorithm>

#include "pddl/expressions.h"
#include "pddl/substitution.h"

namespace bdpo2::temporal {
namespace {

using pddl::Expression;

constexpr Signs kEitherSign{true, true};

bool adds_up(const Expression& expression) {
  return expression.kind == Expression::Kind::sum || expression.kind == Expression::Kind::difference;
}

template <typename Of>
Signs sum_over(const Expression& expression, const Of& of) {
  Signs signs;
  for (const Expression& part : expression.parts) {
    const bool is_added = expression.kind == Expression::Kind::sum || &part == &expression.parts.front();
    signs = signs | (is_added ? of(part) : -of(part));
  }
  return signs;
}

bool is_divisor(const Expression& part, const Expression& whole) {
  return whole.kind == Expression::Kind::quotient && &part != &whole.parts.front();
}

bool is_linear_in(const Expression& expression, pddl::FunctionId function) {
  int varying = 0;
  for (const Expression& part : expression.parts) {
    if (!mentions(part, function)) continue;
    if (is_divisor(part, expression) || !is_linear_in(part, function)) return false;
    ++varying;
  }
  return adds_up(expression) || varying <= 1;
}

}  // namespace

bool mentions(const Expression& expression, pddl::FunctionId function) {
  bool found = false;
  pddl::for_each_function(expression, [&](const Expression& term) { found |= term.function == function; });
  return found;
}

Signs signs_of(const pddl::TimedTask& task, const Expression& expression) {
  if (expression.kind == Expression::Kind::number)
    return {expression.number.sign() > 0, expression.number.sign() < 0};
  if (adds_up(expression))
    return sum_over(expression, [&](const Expression& part) { return signs_of(task, part); });
  Signs signs{true, false};
  if (expression.kind != Expression::Kind::function) {
    for (const Expression& part : expression.parts) signs = signs * signs_of(task, part);
    return signs;
  }
  if (expression.function == task.duration) return signs;
  const pddl::Function& function = task.points.functions[expression.function];
  if (function.changes) return kEitherSign;
  signs = {};
  for (const auto& entry : function.values)
    signs = signs | Signs{entry.second.sign() > 0, entry.second.sign() < 0};
  return signs;
}

Signs slope_of(const pddl::TimedTask& task, const Expression& expression, pddl::FunctionId function) {
  if (!mentions(expression, function)) return {};
  if (!is_linear_in(expression, function)) return kEitherSign;
  if (adds_up(expression))
    return sum_over(expression, [&](const Expression& part) { return slope_of(task, part, function); });
  Signs slope{true, false};
  for (const Expression& part : expression.parts)
    slope = slope * (mentions(part, function) ? slope_of(task, part, function) : signs_of(task, part));
  return slope;
}

Signs changes_that_help(const pddl::TimedTask& task, const pddl::Condition& literal,
                        pddl::FunctionId function) {
  const pddl::Comparison& comparison = task.points.comparisons[literal.atom.predicate];
  const Signs excess =
      slope_of(task, comparison.left, function) | -slope_of(task, comparison.right, function);
  if (comparison.kind == pddl::Comparison::Kind::equal) return excess | -excess;
  return (comparison.kind > pddl::Comparison::Kind::equal) != literal.negated ? excess : -excess;
}

std::optional<Expression> bounded_fluent(const pddl::TimedTask& task, const pddl::Condition& condition) {
  if (condition.kind != pddl::Condition::Kind::comparison) return {};
  const pddl::Comparison& comparison = task.points.comparisons[condition.atom.predicate];
  if (comparison.kind == pddl::Comparison::Kind::equal && condition.negated) return {};
  const Expression* fluent = nullptr;
  bool is_bound = true;
  for (const Expression* side : {&comparison.left, &comparison.right}) {
    pddl::for_each_function(*side, [&](const Expression& term) {
      if (!task.points.functions[term.function].changes) return;
      is_bound = is_bound && term.function != task.duration && (fluent == nullptr || *fluent == term) &&
                 is_linear_in(*side, term.function);
      fluent = &term;
    });
  }
  if (fluent == nullptr || !is_bound) return {};
  return pddl::side_of(condition, *fluent);
}

}  // namespace bdpo2::temporal
