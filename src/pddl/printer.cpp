#include "pddl/printer.h"

#include <fmt/core.h>

#include "pddl/text.h"

namespace bdpo2::pddl {
namespace {

using Kind = Condition::Kind;

// Past this many characters the remaining parts of a condition show as "...".
constexpr std::size_t kLongCondition = 300;

struct ConditionPrinter {
  const LiftedTask& task;
  const std::vector<Variable>& variables;
  const std::function<ObjectId(const Term&)>& value;
  std::vector<bool> is_quantified;
  std::string text;

  void print_literal(const Condition& literal) {
    text += literal.negated ? "(not (" : "(";
    text += literal.kind == Kind::equality ? "=" : task.predicates[literal.atom.predicate].name;
    for (const Term& term : literal.atom.terms) {
      text += ' ';
      text += term.is_variable && is_quantified[term.index] ? variables[term.index].name
                                                            : task.objects[value(term)];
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
    if (condition.kind == Kind::atom || condition.kind == Kind::equality) return print_literal(condition);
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

std::string describe_wrong_type(const LiftedTask& task, const Schema& schema, std::size_t position,
                                ObjectId object) {
  const Variable& parameter = schema.variables[position];
  return fmt::format("object {} is not of type {}, which parameter {} of {} needs",
                     quote(task.objects[object]), quote(task.types[parameter.type].name), parameter.name,
                     quote(schema.name));
}

}  // namespace bdpo2::pddl
