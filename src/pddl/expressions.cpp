#include "pddl/expressions.h"

#include <algorithm>
#include <utility>

namespace bdpo2::pddl {

Expression constant(Number value) {
  Expression result;
  result.number = std::move(value);
  return result;
}

Expression operation(Expression::Kind kind, std::vector<Expression> parts) {
  Expression result;
  result.kind = kind;
  result.parts = std::move(parts);
  const auto is_constant = [](const Expression& part) { return part.kind == Expression::Kind::number; };
  if (!std::all_of(result.parts.begin(), result.parts.end(), is_constant)) return result;
  const std::optional<Number> value = Valuation{}.value(result);
  return value ? constant(*value) : std::move(result);
}

Expression operation(Expression::Kind kind, Expression left, Expression right) {
  std::vector<Expression> parts;
  parts.push_back(std::move(left));
  parts.push_back(std::move(right));
  return operation(kind, std::move(parts));
}

Condition comparison(LiftedTask& task, Comparison::Kind kind, Expression left, Expression right) {
  Condition condition;
  condition.kind = Condition::Kind::comparison;
  condition.atom.predicate = static_cast<PredicateId>(task.comparisons.size());
  std::vector<Term>& arguments = condition.atom.terms;
  const auto make_parameters = [&](Expression& function) {
    for (Term& term : function.terms) {
      if (!term.is_variable) continue;
      auto argument = std::find(arguments.begin(), arguments.end(), term);
      if (argument == arguments.end()) argument = arguments.insert(argument, term);
      term.index = static_cast<VariableId>(argument - arguments.begin());
    }
  };
  for_each_function(left, make_parameters);
  for_each_function(right, make_parameters);
  const bool varies = reads_fluents(task, left) || reads_fluents(task, right);
  task.comparisons.push_back({kind, std::move(left), std::move(right), varies});
  return condition;
}

bool reads_fluents(const LiftedTask& task, const Expression& expression) {
  bool found = false;
  for_each_function(expression,
                    [&](const Expression& term) { found |= task.functions[term.function].changes; });
  return found;
}

bool is_never_negative(const LiftedTask& task, const Expression& expression) {
  if (expression.kind == Expression::Kind::difference || expression.number.sign() < 0) return false;
  if (expression.kind == Expression::Kind::function) {
    const auto& values = task.functions[expression.function].values;
    return std::all_of(values.begin(), values.end(),
                       [](const auto& each) { return each.second.sign() >= 0; });
  }
  return std::all_of(expression.parts.begin(), expression.parts.end(),
                     [&](const Expression& part) { return is_never_negative(task, part); });
}

std::optional<Number> Valuation::value(const Expression& expression) const {
  if (expression.kind == Expression::Kind::number) return expression.number;
  if (expression.kind == Expression::Kind::function) {
    std::vector<ObjectId> arguments;
    arguments.reserve(expression.terms.size());
    for (const Term& term : expression.terms) {
      arguments.push_back(term.is_variable ? binding[term.index] : term.index);
    }
    const auto& values = functions[expression.function].values;
    const auto found = values.find(arguments);
    return found == values.end() ? std::nullopt : std::optional(found->second);
  }
  const std::optional<Number> first = value(expression.parts.front());
  if (!first) return {};
  Number result = *first;
  for (const Expression& part : std::span(expression.parts).subspan(1)) {
    const std::optional<Number> next = value(part);
    if (!next || (expression.kind == Expression::Kind::quotient && next->sign() == 0)) return {};
    if (expression.kind == Expression::Kind::sum) result = result + *next;
    if (expression.kind == Expression::Kind::difference) result = result - *next;
    if (expression.kind == Expression::Kind::product) result = result * *next;
    if (expression.kind == Expression::Kind::quotient) result = result / *next;
  }
  return result;
}

const Expression& Valuation::undefined_part(const Expression& expression) const {
  for (const Expression& part : expression.parts) {
    if (!value(part)) return undefined_part(part);
  }
  return expression;
}

std::optional<bool> Valuation::holds(const Comparison& comparison) const {
  const std::optional<Number> left = value(comparison.left);
  const std::optional<Number> right = value(comparison.right);
  if (!left || !right) return {};
  const std::strong_ordering order = *left <=> *right;
  switch (comparison.kind) {
    case Comparison::Kind::less:
      return std::is_lt(order);
    case Comparison::Kind::at_most:
      return std::is_lteq(order);
    case Comparison::Kind::equal:
      return std::is_eq(order);
    case Comparison::Kind::at_least:
      return std::is_gteq(order);
    case Comparison::Kind::greater:
      break;
  }
  return std::is_gt(order);
}

Cost step_cost(const LiftedTask& task, const Number& amount, int decimals) {
  if (!task.has_metric) return 1;
  const auto units = (amount * Number::power_of_ten(decimals)).ceiling().fraction();
  return units ? std::clamp(units->numerator, -kInfiniteCost, kInfiniteCost) : amount.sign() * kInfiniteCost;
}

}  // namespace bdpo2::pddl
