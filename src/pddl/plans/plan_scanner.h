// Finds the steps in a plan file, a planner's log or a person's message.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "pddl/document.h"
#include "pddl/plans/plan_tokens.h"

namespace bdpo2::pddl {

struct WrittenStep {
  Call call;
  Label label;
  std::size_t line = 0;
};

// Steps that belong together: a whole plan, or a part that only looks like one.
struct Listing {
  std::vector<WrittenStep> steps;  // Never empty.
  bool announced = false;          // By a heading such as "Solution found", or the end of the plan before.
  bool fenced = false;
  bool in_sentences = true;  // Every step stands amid prose.
};

// Throws Error (bad_input) if there is text but no sign of a plan.
std::vector<Listing> scan_plan(Document& document, const StepResolver& names);

}  // namespace bdpo2::pddl
