#pragma once

#include "support/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

// Action elimination (Nakhost and Müller, 2010): drops a step and every later one that then becomes
// inapplicable, if the goal still holds. Free steps go too, and so do steps that only undo what a
// dropped one did to a number. Returns whether the plan, which must solve the
// task, has changed.
bool eliminate_actions(const GroundTask& task, GroundPlan& plan, Budget& budget);

}  // namespace bdpo2
