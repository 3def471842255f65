#pragma once

#include "search/subplanner.h"

namespace bdpo2 {

// Tries other orders of the known plan's blocks, in which other steps are neighbours and some may be of no
// use. The budget is for finding the blocks; trying orders then takes as long as that did.
void shuffle(Search& search);

}  // namespace bdpo2
