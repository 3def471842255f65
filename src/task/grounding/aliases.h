#pragma once

#include "task/grounding/reachability.h"

namespace bdpo2::grounding {

// By literal: whether it is derived and merely names a conjunction of basic literals, maybe through other
// such names. It needs no axiom then. A long conjunction that is named in many places keeps its name.
Flags find_aliases(const Draft& draft, const Atoms& atoms, Effort& effort);

}  // namespace bdpo2::grounding
