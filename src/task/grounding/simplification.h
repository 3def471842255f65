#pragma once

#include "task/grounding/reachability.h"

namespace bdpo2::grounding {

// Leaves a draft that behaves alike in every reachable state. It lacks the atoms that never change, whatever
// an action's precondition settles (also through a mutex), and the actions and conjunctions that can never
// hold.
void simplify(Draft& draft, const Atoms& atoms, const Flags& possible, const Rows<AtomId>& mutex_groups,
              Effort& effort);

}  // namespace bdpo2::grounding
