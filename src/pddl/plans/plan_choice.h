// Tells several plans from one plan in parts, or from a plan and remarks on its steps. The layout cannot, but
// the task can: a plan solves it.
#pragma once

#include <string_view>
#include <vector>

#include "pddl/plans/clauses.h"
#include "pddl/plans/plan_reader.h"

namespace bdpo2::pddl {

struct Choice {
  PlanFile plan;
  std::string_view text;  // From its first step to its last.

  bool surrounds(std::string_view place) const {
    return place.data() >= text.data() && place.data() <= text.data() + text.size();
  }
};

// The cheapest valid plan among clauses that hold steps. If none is valid, the one whose fault is to be
// reported. Throws Error if that has a step that is no action of the task, unless `is_lenient`.
Choice choose_plan(const std::vector<Clause>& clauses, const StepResolver& names, Document& document,
                   bool is_lenient);

}  // namespace bdpo2::pddl
