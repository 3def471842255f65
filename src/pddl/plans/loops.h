#pragma once

#include "pddl/plans/surroundings.h"

namespace bdpo2::pddl {

// A line without steps that repeats those above or below it becomes their fault: "Repeat 3 times:", "x6",
// "...". The counts on the steps' own lines must have been read.
void refuse_loops(Surroundings& text);

}  // namespace bdpo2::pddl
