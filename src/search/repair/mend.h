// Local search over plans that need not be valid. It takes the first flaw, and looks for a patch in a window
// around it. Where it finds none, the windows, the effort and the price of the flaw all grow.
#pragma once

#include "search/repair/closeness.h"
#include "search/repair/debt_distance.h"
#include "search/subplanner.h"

namespace bdpo2 {

// Mends the old plan, and ends with the first valid plan. It ignores the known one. `was_easy` says
// whether it has found one, even if that is too dear to report.
void mend(Search& search, const Closeness& closeness, UnboundedTask& unbounded);

// Looks for plans with fewer changes than the known one: it takes some changes back and mends that, again and
// again. `closeness` must be the search's objective.
void bring_closer(Search& search, const Closeness& closeness, UnboundedTask& unbounded);

}  // namespace bdpo2
