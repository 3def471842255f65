#include "search/pngs.h"

#include "search/action_elimination.h"
#include "search/neighbourhood_graph.h"
#include "search/subplanner.h"

namespace bdpo2 {

GroundPlan search_neighbourhood(const GroundTask& task, std::span<const ActionId> known, Budget& budget,
                                Random& random) {
  GroundPlan best(known.begin(), known.end());
  eliminate_actions(task, best, budget);
  SuccessorGenerator successors(task, budget);
  NeighbourhoodGraph graph(task, successors, budget, random);
  Simulator simulator(task);
  // The graph is kept from round to round, so a new plan pays only for the states that are new around it.
  for (std::size_t limit = 2; !budget.exhausted();) {
    const bool grown = graph.grow_around(best, limit);
    std::optional<GroundPlan> plan = graph.cheapest_plan();
    if (!plan || !simulator.solves(*plan)) break;
    eliminate_actions(task, *plan, budget);
    const bool improved = task.cost_of(*plan) < task.cost_of(best);
    if (!improved && !grown && limit >= graph.size()) break;
    if (!improved) limit *= 2;
    best = std::move(*plan);
  }
  return best;
}

SearchResult pngs(const GroundTask& task, std::span<const ActionId> known, Budget& budget, Random& random) {
  GroundPlan best = search_neighbourhood(task, known, budget, random);
  SearchResult result;
  if (task.cost_of(best) < task.cost_of(known)) result.plan = std::move(best);
  return result;
}

}  // namespace bdpo2
