#pragma once

#include <optional>

#include "pddl/lifted_task.h"

namespace bdpo2::grounding {

// The same task with quantifiers that are cheaper to expand, if it has any that would be dear. Parts that
// share no variable get a quantifier each. One that depends on nothing around it becomes a derived predicate,
// after the task's own, and so is expanded once and not for every action.
std::optional<pddl::LiftedTask> with_narrow_quantifiers(const pddl::LiftedTask& task);

}  // namespace bdpo2::grounding
