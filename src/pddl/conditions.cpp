#include "pddl/conditions.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace bdpo2::pddl {

using Kind = Condition::Kind;

Condition literal(Atom atom, bool negated) {
  return {Kind::atom, negated, std::move(atom), {}, {}};
}

Condition equality(Term left, Term right, bool negated) {
  return {Kind::equality, negated, {0, {left, right}}, {}, {}};
}

Condition junction(Kind kind, std::vector<Condition> parts) {
  Condition result;
  result.kind = kind;
  result.parts.reserve(parts.size());
  for (Condition& part : parts) {
    if (part.kind == kind) {
      std::move(part.parts.begin(), part.parts.end(), std::back_inserter(result.parts));
    } else {
      result.parts.push_back(std::move(part));
    }
  }
  if (result.parts.size() == 1) return std::move(result.parts.front());
  return result;
}

Condition both(Condition first, Condition second) {
  std::vector<Condition> parts;
  parts.push_back(std::move(first));
  parts.push_back(std::move(second));
  return junction(Kind::conjunction, std::move(parts));
}

Condition quantified(Kind kind, std::vector<VariableId> variables, Condition body) {
  if (variables.empty()) return body;
  Condition result{kind, false, {}, std::move(variables), {}};
  result.parts.push_back(std::move(body));
  return result;
}

Condition negation(Condition condition) {
  if (condition.is_literal()) condition.negated = !condition.negated;
  if (condition.kind == Kind::comparison) condition.if_undefined = !condition.if_undefined;
  condition.kind = dual(condition.kind);
  for (Condition& part : condition.parts) part = negation(std::move(part));
  return condition;
}

Kind dual(Kind kind) {
  switch (kind) {
    case Kind::conjunction:
      return Kind::disjunction;
    case Kind::disjunction:
      return Kind::conjunction;
    case Kind::exists:
      return Kind::forall;
    case Kind::forall:
      return Kind::exists;
    default:
      return kind;
  }
}

}  // namespace bdpo2::pddl
