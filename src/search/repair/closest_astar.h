#pragma once

#include "search/repair/closeness.h"
#include "search/subplanner.h"

namespace bdpo2 {

// A* over states together with the old steps that are left, in which each of those is free once (Saetti and
// Scala, 2022). It tries other orders of the old steps first, the nearest to their own order before the rest.
// If `closeness` is the search's objective, it raises the lower bound as it goes. Otherwise it ends with its
// first plan.
void closest_astar(Search& search, const Closeness& closeness);

}  // namespace bdpo2
