// Turns what a plan does with numbers into facts, so that deordering need not know of them.
//
// The steps that touch a fluent are cut into phases, each as long as its steps pass their tests in any order.
// Increases commute, so a phase always ends on the same value. Each phase has a fact that holds at first,
// that its steps need and that those of the next phase delete. An assignment is a phase by itself.
//
// The first new facts, one a fluent, order nothing. They always hold, the steps that change the fluent add
// them and those that test it need them, which tells a window what belongs together.
#pragma once

#include "task/numbers/uses.h"

namespace bdpo2 {

void add_phases(const Numbers& numbers, NumericUses uses, Footprints& footprints);

}  // namespace bdpo2
