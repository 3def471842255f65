// Which atoms and fluents the scheduler has to follow. In most tasks there are none.
#pragma once

#include <cstdint>
#include <set>

#include "temporal/roles.h"

namespace bdpo2::temporal {

// Twice a predicate, or twice a function plus one.
using Symbols = std::set<std::uint32_t>;

Symbols symbols_in(const pddl::LiftedTask& task, const pddl::Condition& condition);

// Marks what drifts. Tracks that, durations, bounded fluents and the metric, and all that these hang on.
void find_tracked(const pddl::TimedTask& task, Roles& roles);

}  // namespace bdpo2::temporal
