#pragma once

#include <optional>
#include <span>

#include "route/tour_map.h"

namespace bdpo2 {

// Reorders the stops by chains of reversals (Lin and Kernighan, 1973), under simulated annealing that cools
// over the budget. The best plan met, if it solves the task.
std::optional<GroundPlan> retour(const GroundTask& task, TourMap& map, std::span<const ActionId> plan,
                                 Budget& budget, Random& random);

}  // namespace bdpo2
