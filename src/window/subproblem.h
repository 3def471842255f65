// A window compiled to its own small task, so that a search pays for the window and not for the whole task.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "search/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

struct Subproblem {
  GroundTask task;
  GroundPlan known;                // The window's own steps, less any that are irrelevant to its goal.
  std::vector<ActionId> original;  // By action of `task`: the action of the whole task.

  GroundPlan to_original(std::span<const ActionId> plan) const;
};

// Holds scratch space, so each thread needs its own. Copies share the read-only index of the task.
class SubproblemCompiler {
 public:
  explicit SubproblemCompiler(const GroundTask& task);

  // `window` must lead from `start` to `goal`. The subproblem's optimum is that of the whole task from
  // `start` to `goal`. Empty if the budget was stopped or memory ran out; ticks are charged but not enforced.
  std::optional<Subproblem> compile(StateView start, std::span<const Fact> goal,
                                    std::span<const ActionId> window, Budget& budget);
};

}  // namespace bdpo2
