#pragma once

#include <optional>
#include <span>

#include "search/budget.h"
#include "support/random.h"
#include "task/ground_task.h"

namespace bdpo2 {

struct SearchResult {
  std::optional<GroundPlan> plan;  // The cheapest one found, if it costs less than the known plan.
  bool proved = false;             // No plan is cheaper than `plan` or, without one, than the known plan.
};

// Looks for a plan of `task` that is cheaper than `known`, which solves it, until the budget is exhausted.
using Subplanner = SearchResult (*)(const GroundTask& task, std::span<const ActionId> known, Budget& budget,
                                    Random& random);

// Iterated bounded-cost search: greedy on unit-cost FF, pruned by LM-cut (section 3.3).
SearchResult ibcs(const GroundTask& task, std::span<const ActionId> known, Budget& budget, Random& random);

// Plan neighbourhood graph search with action elimination (Nakhost and Müller, 2010).
SearchResult pngs(const GroundTask& task, std::span<const ActionId> known, Budget& budget, Random& random);

// LAMA's restarting weighted A* (Richter and Westphal, 2010).
SearchResult lama(const GroundTask& task, std::span<const ActionId> known, Budget& budget, Random& random);

// Any plan, by LAMA's greedy first search. `proved` without a plan means that there is none.
SearchResult find_first_plan(const GroundTask& task, Budget& budget, Random& random);

// The LM-cut bound on the cost of a plan; a weaker bound if the budget runs out first.
Cost lm_cut_bound(const GroundTask& task, Budget& budget);

}  // namespace bdpo2
