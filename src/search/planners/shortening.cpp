#include "search/planners/shortening.h"

#include <algorithm>

#include "search/planners/action_elimination.h"
#include "task/objective.h"

namespace bdpo2 {
namespace {

// Copying and indexing more would take longer than the search.
constexpr std::size_t kMostRepricedActions = 50'000;

}  // namespace

GroundPlan shortened(const GroundTask& task, GroundPlan plan, bool searches, Budget& budget) {
  while (eliminate_actions(task, plan, budget) && !budget.exhausted()) continue;
  // Each step costs 1 more, and all those together less than one unit of the true cost.
  const auto unit = static_cast<Cost>(plan.size()) + 1;
  const Cost dearest = task.cost_of(plan) + 1;
  if (!searches || task.action_count() > kMostRepricedActions || dearest >= kMaxCost / unit) return plan;
  GroundTask repriced = task;
  for (Cost& cost : repriced.costs) cost = std::min(cost, dearest) * unit + 1;
  Random random(0);
  Search search(repriced, plan, budget, random);
  pngs(search);
  return search.plan() && score_of(task, *search.plan()) < score_of(task, plan) ? *search.plan() : plan;
}

}  // namespace bdpo2
