// Mends what printing does to a timed plan. Some planners leave gaps that are too small, or none, and some
// print too few digits.
#pragma once

#include <optional>

#include "pddl/timed/timed_task.h"

namespace bdpo2::pddl {

// A valid plan whose points come in the same order, moved as little as deadlines allow, and whose durations
// print as the given ones do. Its steps are not sorted anew. Nothing if the plan has another fault.
std::optional<TimedPlan> spaced_out(const TimedTask& task, const TimedPlan& plan);

// The same for a valid plan, whose durations become just what the task says, such as 1/3.
std::optional<TimedPlan> with_exact_durations(const TimedTask& task, const TimedPlan& plan);

}  // namespace bdpo2::pddl
