// Actions of one name and arity, which a plan file cannot tell apart. A step means the cheapest of them that
// applies, and the first of those.
#pragma once

#include <cstdint>
#include <span>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

// Writes that rule into their preconditions: afterwards, namesakes that apply in one state do the same at the
// same cost. So whatever finds or reorders a plan uses only what a plan file can say.
// For a .sas task, `variable_of` tells which predicates are values of one variable.
void separate_namesakes(LiftedTask& task, std::span<const std::uint32_t> variable_of = {});

}  // namespace bdpo2::pddl
