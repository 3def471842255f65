// Building and walking conditions.
#pragma once

#include <vector>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

Condition literal(Atom atom, bool negated = false);
Condition equality(Term left, Term right, bool negated = false);
// A conjunction or disjunction. Parts of the same kind are spliced in, and a single part stands for itself.
Condition junction(Condition::Kind kind, std::vector<Condition> parts);
Condition both(Condition first, Condition second);
Condition quantified(Condition::Kind kind, std::vector<VariableId> variables, Condition body);
// True exactly where `condition` is not, be it for lack of a value.
Condition negation(Condition condition);

inline bool is_empty_conjunction(const Condition& condition) {
  return condition.kind == Condition::Kind::conjunction && condition.parts.empty();
}

// The kind that a negation turns `kind` into.
Condition::Kind dual(Condition::Kind kind);

// Visits `condition` and everything in it.
template <typename Visit>
void for_each_part(const Condition& condition, const Visit& visit) {
  visit(condition);
  for (const Condition& part : condition.parts) for_each_part(part, visit);
}

template <typename Visit>
void for_each_literal(const Condition& condition, const Visit& visit) {
  for_each_part(condition, [&](const Condition& part) {
    if (part.kind == Condition::Kind::atom) visit(part);
  });
}

}  // namespace bdpo2::pddl
