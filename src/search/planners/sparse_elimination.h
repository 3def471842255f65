// Action elimination for long plans, in which replaying the rest of the plan for every step is too slow.
#pragma once

#include "support/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

// Drops whatever lies between two visits of one state, in one pass.
void remove_loops(const GroundTask& task, GroundPlan& plan, Budget& budget);

// For tasks without numbers. A trial looks only at the steps that touch a fact whose value it has changed. It
// goes by footprints, so beyond STRIPS it misses a plan whose conditions hold for new reasons.
void eliminate_sparsely(const GroundTask& task, GroundPlan& plan, Budget& budget);

}  // namespace bdpo2
