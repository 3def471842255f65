// The clauses that tie one state to the next. A step takes any actions that apply in the first state, whose
// effects agree, and of which none spoils a later one in a fixed order (Rintanen, Heljanko and Niemelä,
// 2006).
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "search/planners/first_plan_aids.h"
#include "support/budget.h"

namespace bdpo2 {

// Literals are as in DIMACS, and each clause ends with 0. A step has the variables 1 to `stride`, the state's
// first, and those of the next step are `stride` higher.
struct StepEncoding {
  int stride = 0;
  std::vector<int> literals;       // By fact.
  std::vector<int> state_clauses;  // What holds in every state.
  std::vector<int> step_clauses;
  std::size_t clause_count = 0;   // Of both kinds.
  std::vector<ActionId> actions;  // In the order in which a step takes them.
  int first_action = 0;           // The variable of the first of those.
};

// Empty if the task has numbers or recursive axioms, or a step has more than `most_literals`.
std::optional<StepEncoding> encode_step(const GroundTask& task, const FirstPlanAids& aids,
                                        std::size_t most_literals, Budget& budget);

}  // namespace bdpo2
