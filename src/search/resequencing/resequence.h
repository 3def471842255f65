#pragma once

#include "search/resequencing/setup_paths.h"
#include "search/subplanner.h"

namespace bdpo2 {

// Looks for the order of the known plan's other steps in which their setups cost least, by simulated
// annealing. It moves steps over any distance, which no window can.
// It allows any start and goal.
void resequence(Search& search, SetupDistances& distances);

}  // namespace bdpo2
