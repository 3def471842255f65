#pragma once

#include "pddl/plans/plan_tokens.h"

namespace bdpo2::pddl {

// Finds what loggers have put before each line, such as "[solver-1]" or "12:00:01 INFO planner:", and makes
// it margin. That is whatever stands before a step and its label, and in the same shape on another line.
void mark_margins(Tokens& tokens, const StepResolver& names);

}  // namespace bdpo2::pddl
