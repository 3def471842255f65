#pragma once

#include <variant>

#include "pddl/source.h"
#include "pddl/timed/timed_task.h"

namespace bdpo2::pddl {

// As `read_task`, which refuses durative actions and timed literals. A task with either is a TimedTask.
std::variant<LiftedTask, TimedTask> read_any_task(const Source& domain, const Source& problem,
                                                  Warnings& warnings);

}  // namespace bdpo2::pddl
