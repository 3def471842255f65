#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "pddl/lifted_task.h"
#include "pddl/source.h"

namespace bdpo2::pddl {

struct PlanFile {
  LiftedPlan steps;
  std::vector<std::size_t> lines;  // Where each step stands, from 1.
};

// Throws Error: invalid_plan for a step that is no action of the task, bad_input for text that is no plan.
PlanFile read_plan(const LiftedTask& task, const Source& source, Warnings& warnings);

// "(action arg ...)"
std::string format_step(const LiftedTask& task, const PlanStep& step);

}  // namespace bdpo2::pddl
