// A window compiled to its own small task, so that a search pays for the window and not for the whole task.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "support/budget.h"
#include "task/ground_task.h"
#include "window/action_selector.h"

namespace bdpo2 {

class NumericSubproblem;

struct Subproblem {
  GroundTask task;
  GroundPlan known;                    // The window's own steps, less any that are irrelevant to its goal.
  std::vector<ActionId> original;      // By action of `task`: the action of the whole task.
  std::unique_ptr<MemoryClaim> claim;  // So it must not outlive the budget that it was compiled on.

  GroundPlan to_original(std::span<const ActionId> plan) const;
};

// Holds scratch space, so each thread needs its own. Copies share the read-only index of the task.
class SubproblemCompiler {
 public:
  explicit SubproblemCompiler(const GroundTask& task);

  // `window` must lead from `start` to `goal` and `bounds`. Without a restriction, the subproblem's optimum
  // is that of the whole task from `start` to `goal`. Empty if the budget ran out or its numbers are too
  // large.
  std::optional<Subproblem> compile(StateView start, std::span<const Fact> goal,
                                    std::span<const ActionId> window, Budget& budget,
                                    const Restriction& restriction = {},
                                    std::span<const Comparison> bounds = {});

 private:
  std::optional<Subproblem> build(StateView start, std::span<const Fact> goal,
                                  std::span<const ActionId> window, Budget& budget);
  void number_facts(StateView start, GroundTask& small);
  void add_actions(Subproblem& subproblem, NumericSubproblem* numbers, Budget& budget);
  void add_effects(ActionId action, GroundTask& small) const;
  void add_axioms(GroundTask& small) const;
  // Adds a row of the facts that are kept, and returns a hash of it.
  std::uint64_t project(std::span<const Fact> facts, Rows<Fact>& rows) const;
  GroundPlan project_window(std::span<const ActionId> window, const Subproblem& subproblem) const;

  const GroundTask* task_;
  ActionSelector selector_;
  std::vector<Fact> numbered_;
  std::vector<Fact> small_fact_;        // kNoFact for a fact that is left out.
  std::vector<ActionId> small_action_;  // kNoAction likewise.
};

}  // namespace bdpo2
