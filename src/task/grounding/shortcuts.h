#pragma once

#include <span>

#include "pddl/lifted_task.h"

namespace bdpo2::grounding {

// Where the plan moves something from a to b to c, and no step has a use for b, the step from a to c. There
// are no more of them than the plan has steps. They need not be actions of the task.
pddl::LiftedPlan shortcuts_for(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> plan);

}  // namespace bdpo2::grounding
