// Text around a step can change what it means. A count that clearly belongs to one step repeats it. Any other
// word of repeating, and one that takes a step back or makes it depend on something, is the step's fault.
#pragma once

#include "pddl/plans/surroundings.h"

namespace bdpo2::pddl {

// Sets `times` and `fault` in the phrases that are steps. Throws Error past the limit on steps.
void read_qualifiers(Surroundings text, const StepResolver& names, Document& document);

}  // namespace bdpo2::pddl
