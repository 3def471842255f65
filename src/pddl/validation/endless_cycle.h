#pragma once

#include <span>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

// Consecutive steps of a valid plan that can be repeated in their place any number of times, and make the
// plan cheaper each time. What is returned is proved to be such a cycle. It is empty if none is found with a
// bounded effort.
std::span<const PlanStep> find_endless_cycle(const LiftedTask& task, const LiftedPlan& plan);

}  // namespace bdpo2::pddl
