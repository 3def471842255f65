#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

struct Failure {
  std::optional<std::size_t> step;  // From 0; empty if it is the goal that fails.
  std::vector<std::string> conditions;
  std::vector<ObjectId> objects;  // That the false conditions name.
  std::string cause;              // "the precondition (at van depot) is false"
};

// Every step that fails, and then the goal. A step that fails still has its effects, so that one slip is not
// blamed on all the steps after it. Each step must have arguments of the right types.
std::vector<Failure> list_failures(const LiftedTask& task, const LiftedPlan& plan);

}  // namespace bdpo2::pddl
