#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "support/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

// A task without deletes, as plain operators: one for each action, each conditional effect and each axiom.
// Negated bodies of axioms are dropped, which can only make facts easier to reach. In a numeric task an
// operator also adds each comparison that its updates may bring nearer to being true.
struct Relaxation {
  Relaxation(const GroundTask& task, Budget& budget);

  std::size_t operator_count() const { return actions.size(); }

  Fact always;  // An extra fact that every state holds, so that every operator has a precondition.
  Fact fact_count;
  Rows<Fact> preconditions;
  Rows<Fact> adds;                      // Less the operator's own preconditions. Never empty.
  std::vector<ActionId> actions;        // Ascending; kNoAction for an axiom.
  Rows<std::uint32_t> users;            // By fact: the operators that need it.
  std::vector<Fact> update_conditions;  // By operator of a numeric task: that of its updates, or kNoFact.

 private:
  MemoryClaim claim_;
};

class SharedIndexes;

std::shared_ptr<const Relaxation> relaxation_of(const GroundTask& task, Budget& budget,
                                                SharedIndexes* shared);

// What a heuristic takes an action to cost.
enum class Weighting {
  unit,           // The number of steps.
  cost_plus_one,  // Cost, and a little for each step so that free actions do not look like no distance.
};

// Whether a relaxed plan pays for the numbers that its own steps use up (search/heuristics/subgoaling.h).
enum class Balancing : std::uint8_t { off, on };

// Small positive integers, by action: costs are divided so that none passes `largest`. A cost that varies is
// taken from the initial state.
std::vector<std::uint32_t> action_weights(const GroundTask& task, Weighting weighting, Cost largest);
Cost weight_divisor(const GroundTask& task, Cost largest);

}  // namespace bdpo2
