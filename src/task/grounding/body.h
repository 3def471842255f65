// A condition as something to join. A body may be weaker than its condition, never stronger: it only proposes
// bindings, and instantiation has the last word.
#pragma once

#include <span>
#include <vector>

#include "task/grounding/database.h"

namespace bdpo2::grounding {

struct Pattern {
  Relation* relation = nullptr;
  std::vector<pddl::Term> terms;
};

struct Body {
  std::span<const pddl::Variable> declared;
  std::vector<pddl::VariableId> unknowns;  // The other variables are bound before the join.
  std::vector<Pattern> patterns;
  std::vector<const pddl::Condition*> filters;  // For Reader::may_hold.
};

// Extensions of `start` that between them match the bindings that may give `condition` this `value`, some
// more than once. They look into a bounded number of disjunctions, and make unknowns of existential
// variables.
std::vector<Body> bodies_for(Database& database, Body start, const pddl::Condition& condition, bool value);

}  // namespace bdpo2::grounding
