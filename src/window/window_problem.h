#pragma once

#include <span>
#include <vector>

#include "deorder/merge.h"
#include "task/simulator.h"

namespace bdpo2 {

// One bit a step of a plan.
using StepSet = std::vector<Word>;

// What a replacement has to do (Definition 9), in terms of the whole task.
struct WindowProblem {
  State start;             // The initial state, progressed through the steps before the window.
  std::vector<Fact> goal;  // The goal, regressed through the steps after it.
  GroundPlan actions;      // The window's own solution.
};

// The steps of `units`, in order.
std::vector<Step> steps_in(const BlockPlan& plan, std::span<const Unit> units);
StepSet step_set_of(const BlockPlan& plan, std::span<const Unit> units);
bool overlap(const StepSet& first, const StepSet& second);

WindowProblem problem_of(const GroundTask& task, const BlockPlan& plan, const Window& window,
                         Simulator& simulator);

// The whole plan with one window replaced. It is valid if the actions solve the window's problem (Theorem 7).
GroundPlan splice(const BlockPlan& plan, const Replacement& replacement);

}  // namespace bdpo2
