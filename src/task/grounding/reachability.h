#pragma once

#include <vector>

#include "task/grounding/draft.h"
#include "task/grounding/effort.h"

namespace bdpo2::grounding {

// A flag for each literal or formula. Bytes are faster to test than the bits of std::vector<bool>.
using Flags = std::vector<std::uint8_t>;

// The literals that may hold in some reachable state, if no literal is ever lost once it has been reached.
Flags possible_literals(const Draft& draft, const Atoms& atoms, Effort& effort);
// Whether the goal is among the formulas that may hold if the action is never taken.
bool may_reach_goal_without(std::uint32_t action, const Draft& draft, const Atoms& atoms, Effort& effort);
// `possible_literals`, if all actions are known to be reachable and nothing is conditional, derived or
// numeric.
Flags literals_of_reachable_actions(const Draft& draft, const Atoms& atoms, Effort& effort);

}  // namespace bdpo2::grounding
