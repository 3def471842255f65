#pragma once

#include "search/resumable.h"

namespace bdpo2 {

// LAMA's greedy first search, as `find_first_plan` runs it.
Resume start_greedy_lama(Search& search);

}  // namespace bdpo2
