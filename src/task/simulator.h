#pragma once

#include <span>
#include <vector>

#include "task/ground_task.h"

namespace bdpo2 {

// Applies a task's actions to states. It holds scratch space, so each thread needs its own.
class Simulator {
 public:
  explicit Simulator(const GroundTask& task);

  bool applicable(StateView state, ActionId action) const {
    return holds(state, task_.preconditions[action]);
  }

  void apply(std::span<Word> state, ActionId action) {
    if (!strips_) return apply_in_general(state, action);
    for (const Fact fact : task_.deletes[action]) clear_bit(state, fact);
    for (const Fact fact : task_.adds[action]) set_bit(state, fact);
  }

  // Stops at the first step that is inapplicable, and returns false.
  bool run(std::span<Word> state, std::span<const ActionId> steps);
  bool solves(std::span<const ActionId> plan);

  // Recomputes the derived facts from the basic ones.
  void settle(std::span<Word> state);
  // The axiom that first made a derived fact true in the state last settled. These never form a cycle.
  std::uint32_t deriving_axiom(Fact fact) const { return deriving_axiom_[fact - task_.first_derived]; }

 private:
  void apply_in_general(std::span<Word> state, ActionId action);
  void try_axiom(std::span<Word> state, std::uint32_t axiom);

  const GroundTask& task_;
  bool strips_;
  Rows<std::uint32_t> recursive_users_;  // By derived fact: the axioms of its own stratum that need it.
  std::vector<std::uint32_t> deriving_axiom_;
  std::vector<std::uint32_t> fired_;
  std::vector<Fact> newly_derived_;
};

}  // namespace bdpo2
