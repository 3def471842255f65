#pragma once

#include "task/ground_task.h"
#include "task/grounding/relevance.h"

namespace bdpo2::grounding {

struct Assembly {
  GroundTask task;
  std::vector<AtomId> atoms;           // By fact, below task.first_negation.
  std::vector<ActionOrigin> actions;   // In the draft's order.
  std::vector<Fact> facts;             // By formula; kNoFact for those that need none.
  std::vector<std::uint32_t> fluents;  // By fluent: the one of the draft.

  // Actions whose cost varies, and is never above 0 or is not known to stay at or above it.
  bool has_gaining_action = false;
  bool has_doubtful_cost = false;
};

// Numbers the facts of the relevant part of a simplified draft, and turns what is left of its formulas into
// axioms. Atoms with the same first argument are neighbours.
Assembly assemble(const pddl::LiftedTask& lifted, const Draft& draft, const Atoms& atoms,
                  const Relevance& relevance, Effort& effort);

}  // namespace bdpo2::grounding
