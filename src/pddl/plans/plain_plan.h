#pragma once

#include <optional>

#include "pddl/document.h"
#include "pddl/plans/plan_reader.h"

namespace bdpo2::pddl {

// Reads the form that we and most planners write: one "(action object ...)" a line, with comments and blank
// lines only above and below. That needs no guessing, so any name at all reads back, and fast. Nothing for
// any other text. The steps' namesakes are still to be chosen.
std::optional<PlanFile> read_plain_plan(const Document& document, const StepResolver& names);

}  // namespace bdpo2::pddl
