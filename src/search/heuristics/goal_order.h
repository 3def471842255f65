#pragma once

#include <cstdint>

#include "search/heuristics/relaxation.h"
#include "search/planners/first_plan_aids.h"

namespace bdpo2 {

// For each goal, the goals that should wait for it, since no way to achieve it leaves them true (Koehler and
// Hoffmann, 2000). Two goals that would each wait for the other do not. Goals are places in `task.goal`.
Rows<std::uint32_t> later_goals(const GroundTask& task, const Relaxation& relaxation,
                                const FirstPlanAids& aids, Budget& budget);

}  // namespace bdpo2
