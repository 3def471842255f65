#include "window/window_problem.h"

#include <stdexcept>

namespace bdpo2 {
namespace {

GroundPlan actions_in(const BlockPlan& plan, std::span<const Unit> units) {
  return actions_of(plan, steps_in(plan, units));
}

}  // namespace

std::vector<Step> steps_in(const BlockPlan& plan, std::span<const Unit> units) {
  std::vector<Step> steps;
  steps.reserve(units.size());
  for (const Unit unit : units) {
    for (const Step step : plan.unit_steps[unit]) steps.push_back(step);
  }
  return steps;
}

StepSet step_set_of(const BlockPlan& plan, std::span<const Unit> units) {
  StepSet steps(words_for(plan.actions.size()));
  for (const Step step : steps_in(plan, units)) set_bit(steps, step);
  return steps;
}

bool overlap(const StepSet& first, const StepSet& second) {
  for (std::size_t word = 0; word < first.size(); ++word) {
    if ((first[word] & second[word]) != 0) return true;
  }
  return false;
}

WindowProblem problem_of(const GroundTask& task, const BlockPlan& plan, const Window& window,
                         Simulator& simulator) {
  WindowProblem problem{task.initial, regress_goal(task, plan.footprints, steps_in(plan, window.after)),
                        actions_in(plan, window.inside)};
  if (!simulator.run(problem.start, actions_in(plan, window.before))) {
    throw std::logic_error("the steps before a window are not applicable");
  }
  return problem;
}

GroundPlan splice(const BlockPlan& plan, const Replacement& replacement) {
  GroundPlan spliced = actions_in(plan, replacement.window.before);
  const GroundPlan rest = actions_in(plan, replacement.window.after);
  spliced.insert(spliced.end(), replacement.actions.begin(), replacement.actions.end());
  spliced.insert(spliced.end(), rest.begin(), rest.end());
  return spliced;
}

}  // namespace bdpo2
