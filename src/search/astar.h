#pragma once

#include <optional>

#include "search/budget.h"
#include "support/random.h"
#include "task/ground_task.h"

namespace bdpo2 {

enum class Admissible { blind, lm_cut };

struct AStarResult {
  std::optional<GroundPlan> plan;  // Optimal. Ties are broken at random.
  Cost lower_bound = 0;            // On every plan; at most the bound that was given.
};

// Searches for a plan that costs less than `bound`.
AStarResult astar(const GroundTask& task, Admissible heuristic, Cost bound, Budget& budget, Random& random);

}  // namespace bdpo2
