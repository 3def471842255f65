// Variants of a task that steer what is grounded. Its predicates, schemas and objects keep their numbers.
#pragma once

#include <span>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

// None of the steps looks useless in it: each adds an atom that the goal needs. So does a further action,
// which always applies and does nothing else. They are the first new predicate and the first new schema.
LiftedTask with_use_for(LiftedTask task, std::span<const PlanStep> steps);

// It has only the steps, and the actions whose arguments are all among the objects.
LiftedTask narrowed_to(LiftedTask task, std::span<const PlanStep> steps, std::span<const ObjectId> objects);

}  // namespace bdpo2::pddl
