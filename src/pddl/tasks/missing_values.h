// A comparison that reads no value is neither true nor false, and nor is whatever hangs on it. All later
// stages know only true and false, so each such condition is split here into "certainly" and "possibly".
#pragma once

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

// Makes preconditions and the goal ask for certainty, and effects require that their condition is decided.
// A derived predicate that rests on a comparison gets a twin of the same name, for where it is possibly true.
void account_for_missing_values(LiftedTask& task);

}  // namespace bdpo2::pddl
