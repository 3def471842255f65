#pragma once

#include "search/subplanner.h"

namespace bdpo2 {

enum class Admissible { blind, lm_cut };

// Finds an optimal plan, with ties broken at random, and raises the lower bound as it goes.
void astar(Search& search, Admissible heuristic);

}  // namespace bdpo2
