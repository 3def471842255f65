#pragma once

#include <vector>

#include "task/ground_task.h"

namespace bdpo2::grounding {

// `GroundTask::variables`: the mutex groups that cover most go first, and an atom that is in none is joined
// with its negation.
std::vector<Fact> choose_variables(const GroundTask& task, const Rows<Fact>& mutex_groups);

}  // namespace bdpo2::grounding
