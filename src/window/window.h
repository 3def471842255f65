// From a window to the small task that a subplanner gets.
#pragma once

#include <optional>
#include <vector>

#include "support/random.h"
#include "task/numbers/numbers.h"
#include "window/snapshot.h"
#include "window/subproblem.h"

namespace bdpo2 {

Window whole_plan_window(const Snapshot& snapshot);

// What a replacement has to do (Definition 9), in terms of the whole task.
struct WindowProblem {
  State start;                          // The initial state, progressed through the steps before the window.
  std::vector<Fact> goal;               // The goal, regressed through the steps after it.
  GroundPlan actions;                   // The window's own solution.
  std::vector<Comparison> bounds = {};  // The part of the goal that is about values.
  Cost cost = 0;                        // Of the window's own solution.

  std::uint64_t hash() const;  // Of the start and the goal.
  bool is_whole(const GroundTask& task) const {
    return goal == task.goal && bounds.empty() && start == task.initial;
  }
  bool is_solved_in(const GroundTask& task, StateView state) const;
};

WindowProblem problem_of(const Snapshot& snapshot, const Window& window, Simulator& simulator,
                         Budget& budget);

// Which actions a window's subproblem may use. A bystander is a fact that is true before the window and that
// the window leaves alone, or a fluent that it does not change. From `all` on, each scope is narrower than
// the one before.
enum class Scope {
  uncompiled,  // The ground task as it is. Only for the whole plan, unless the subplanner allows any start.
  all,
  subjects,  // None that is about a bystander.
  touched,   // None that deletes or changes a bystander.
  familiar,  // Nor any that adds a fact which the plan never has, but for a random half or quarter of those.
  tight,     // The same with an eighth of them or fewer.
};

// `also_familiar`, if not empty, are facts that count as the plan's own. Empty if the budget was exhausted.
std::optional<Subproblem> compile_window(const Snapshot& snapshot, const WindowProblem& problem, Scope scope,
                                         StateView also_familiar, SubproblemCompiler& compiler,
                                         Random& random, Budget& budget);

}  // namespace bdpo2
