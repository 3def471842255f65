#include "pddl/printer.h"

#include <fmt/format.h>

#include "pddl/text.h"

namespace bdpo2::pddl {
namespace {

using Kind = Condition::Kind;

// Past this many characters the remaining parts of a condition show as "...".
constexpr std::size_t kLongCondition = 300;

using TermNamer = std::function<std::string(const Term&)>;

std::string format_expression(const LiftedTask& task, const Expression& expression, const TermNamer& name) {
  if (expression.kind == Expression::Kind::number) return expression.number.text();
  std::string text = "(";
  if (expression.kind == Expression::Kind::function) {
    text += task.functions[expression.function].name;
  } else {
    text += kOperatorSigns[static_cast<std::size_t>(expression.kind) -
                           static_cast<std::size_t>(Expression::Kind::sum)];
  }
  for (const Term& term : expression.terms) text.append(" ").append(name(term));
  for (const Expression& part : expression.parts) {
    if (text.size() > kLongCondition) return text + " ...)";
    text.append(" ").append(format_expression(task, part, name));
  }
  return text + ')';
}

struct ConditionPrinter {
  const LiftedTask& task;
  const std::vector<Variable>& variables;
  const std::function<ObjectId(const Term&)>& value;
  std::vector<bool> is_quantified;
  std::string text;

  const std::string& name_of(const Term& term) const {
    return term.is_variable && is_quantified[term.index] ? variables[term.index].name
                                                         : task.objects[value(term)];
  }

  void print_literal(const Condition& literal) {
    const std::vector<Term>& terms = literal.atom.terms;
    text += literal.negated ? "(not (" : "(";
    if (literal.kind == Kind::comparison) {
      const Comparison& comparison = task.comparisons[literal.atom.predicate];
      const TermNamer name = [&](const Term& term) {
        return name_of(term.is_variable ? terms[term.index] : term);
      };
      text += fmt::format("{} {} {}", kComparisonSigns[static_cast<std::size_t>(comparison.kind)],
                          format_expression(task, comparison.left, name),
                          format_expression(task, comparison.right, name));
    } else {
      text += literal.kind == Kind::equality ? "=" : task.predicates[literal.atom.predicate].name;
      for (const Term& term : terms) text.append(" ").append(name_of(term));
    }
    text += literal.negated ? "))" : ")";
  }

  void print_quantifier(const Condition& quantifier) {
    text += quantifier.kind == Kind::exists ? "(exists (" : "(forall (";
    for (const VariableId id : quantifier.variables) {
      is_quantified[id] = true;
      text += fmt::format("{} - {} ", variables[id].name, task.types[variables[id].type].name);
    }
    text.back() = ')';
  }

  void print(const Condition& condition) {
    if (condition.is_literal()) return print_literal(condition);
    if (condition.variables.empty()) {
      text += condition.kind == Kind::conjunction ? "(and" : "(or";
    } else {
      print_quantifier(condition);
    }
    for (const Condition& part : condition.parts) {
      text += ' ';
      if (text.size() > kLongCondition) {
        text += "...";
        break;
      }
      print(part);
    }
    text += ')';
  }
};

}  // namespace

std::string format_call(const LiftedTask& task, std::string_view name, std::span<const ObjectId> objects) {
  std::string text = fmt::format("({}", name);
  for (const ObjectId object : objects) text.append(" ").append(task.objects[object]);
  return text + ')';
}

std::string format_condition(const LiftedTask& task, const Condition& condition,
                             const std::vector<Variable>& variables,
                             const std::function<ObjectId(const Term&)>& value) {
  ConditionPrinter printer{task, variables, value, std::vector<bool>(variables.size()), {}};
  printer.print(condition);
  return printer.text;
}

std::string describe_undefined(const LiftedTask& task, const Expression& expression,
                               const Valuation& valuation) {
  const Expression& part = valuation.undefined_part(expression);
  const std::string text = format_expression(task, part, [&](const Term& term) {
    return task.objects[term.is_variable ? valuation.binding[term.index] : term.index];
  });
  if (part.kind != Expression::Kind::function) return text + " divides by zero";
  return text +
         (task.functions[part.function].changes ? " has no value yet" : " has no value in the initial state");
}

std::string describe_wrong_type(const LiftedTask& task, const Schema& schema, std::size_t position,
                                ObjectId object) {
  const Variable& parameter = schema.variables[position];
  return fmt::format("object {} is not of type {}, which parameter {} of {} needs",
                     quote(task.objects[object]), quote(task.types[parameter.type].name), parameter.name,
                     quote(schema.name));
}

}  // namespace bdpo2::pddl
