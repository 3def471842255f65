#pragma once

#include <vector>

#include "pddl/plans/clauses.h"

namespace bdpo2::pddl {

// Reads ROSPlan's dispatch messages, in YAML or JSON: a `name`, then `parameters` with a `key` and a `value`
// each. There is one clause for each, with its step found. None for any other text.
std::vector<Clause> read_dispatch_messages(const Tokens& tokens, const StepResolver& names,
                                           const Document& document);

}  // namespace bdpo2::pddl
