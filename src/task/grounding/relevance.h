#pragma once

#include "task/grounding/reachability.h"

namespace bdpo2::grounding {

// An action is useful if the given plan has it, or if it makes true a literal that the goal or a useful
// action can profit from. Any plan stays valid without its other actions, and nothing reads the other atoms.
// An action that moves a fluent in a direction that such a literal can profit from is useful too.
struct Relevance {
  Flags actions;
  Flags atoms;
  Flags fluents;
};

Relevance find_relevance(const Draft& draft, const Atoms& atoms, Effort& effort);

}  // namespace bdpo2::grounding
