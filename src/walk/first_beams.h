#pragma once

#include <optional>

#include "search/budget.h"
#include "support/random.h"
#include "task/ground_task.h"

namespace bdpo2 {

// Any plan, by ever wider beams of every style, which between them spend about `ticks`. Failure proves
// nothing.
std::optional<GroundPlan> beam_for_first_plan(const GroundTask& task, Ticks ticks, Budget& budget,
                                              Random& random);

}  // namespace bdpo2
