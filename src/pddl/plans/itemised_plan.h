#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "pddl/timed/timed_task.h"

namespace bdpo2::pddl {

// The names point into the task, and have the case in which it declares them.
struct ItemisedStep {
  std::string_view action;
  std::vector<std::string_view> arguments;
  Number cost;
  std::optional<StepTime> time = {};
};

// The plan must be valid, since a step's cost may depend on the state. For a .sas task, an operator's first
// word counts as the action.
std::vector<ItemisedStep> itemise(const LiftedTask& task, const LiftedPlan& plan);
// A step costs what the metric makes of its duration and of its changes to fluents.
std::vector<ItemisedStep> itemise(const TimedTask& task, const TimedPlan& plan);

}  // namespace bdpo2::pddl
