#pragma once

#include "search/resumable.h"

namespace bdpo2 {

// LAMA's greedy first search, as `find_first_plan` runs it.
Resume start_greedy_lama(Search& search);
// The same, but from each state it also carries out what it can of the relaxed plan
// (search/planners/lookahead.h).
Resume start_lookahead_lama(Search& search);

}  // namespace bdpo2
