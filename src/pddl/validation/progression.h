// Where some steps lead. They must all apply, in their order, from the initial state.
#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

// The same task, from there on.
LiftedTask task_after(const LiftedTask& task, std::span<const PlanStep> steps);

class Replay;

struct NamedState {
  std::vector<std::string> atoms;
  std::vector<std::pair<std::string, Number>> values;  // Not those that only the metric reads.
  Number cost;
};

// Both are sorted by name. The first has no cost.
NamedState named_state_of(const LiftedTask& task, Replay& replay);
NamedState named_state_after(const LiftedTask& task, std::span<const PlanStep> steps);

}  // namespace bdpo2::pddl
