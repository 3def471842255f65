#pragma once

#include <span>

#include "pddl/lifted_task.h"
#include "pddl/tasks/syntax.h"

namespace bdpo2::pddl {

// Writes each derived predicate out where it is used, and drops the rules, so that a condition shows all that
// it reads. `sections` are the rules' places. Throws Error (unsupported) for a recursive one that is used.
void inline_rules(LiftedTask& task, std::span<const Expr> sections);

}  // namespace bdpo2::pddl
