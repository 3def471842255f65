// Replays a plan on the lifted task. It shares only arithmetic with the grounder, so that a fault there or in
// the search cannot vouch for itself.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

struct Verdict {
  bool valid = false;
  Cost cost = 0;       // In the task's units, with each step rounded as the search does it.
  std::string reason;  // Names the step and the false precondition or goal.
  std::optional<std::size_t> failed_step;  // From 0; empty if it is the goal that fails.
  Number exact_cost = {};                  // Of a valid plan.
  bool has_gains = false;                  // Likewise: some step costs less than nothing.
};

// Throws Error (bad_input) if the cost passes kMaxCost.
Verdict validate(const LiftedTask& task, const LiftedPlan& plan);

}  // namespace bdpo2::pddl
