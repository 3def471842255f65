#include "search/planners/action_elimination.h"
#include "search/planners/neighbourhood_graph.h"
#include "search/subplanner.h"

namespace bdpo2 {

void pngs(Search& search) {
  const GroundTask& task = search.task;
  Budget& budget = search.budget;
  GroundPlan best(search.known.begin(), search.known.end());
  eliminate_actions(task, best, budget);
  search.report(best);
  SuccessorGenerator successors(task, budget, search.indexes);
  NeighbourhoodGraph graph(task, successors, budget, search.random);
  Simulator simulator(task);
  // The graph is kept from round to round, so a new plan pays only for the states that are new around it.
  for (std::size_t limit = 2; !budget.exhausted();) {
    bool grown = graph.grow_around(best, limit);
    for (const std::span<const ActionId> peer : search.peers) grown |= graph.grow_around(peer, limit);
    std::optional<GroundPlan> plan = graph.cheapest_plan();
    if (!plan || !simulator.solves(*plan)) return;
    eliminate_actions(task, *plan, budget);
    const bool improved = task.cost_of(*plan) < task.cost_of(best);
    if (!improved && !grown && limit >= graph.size()) break;
    if (!improved) limit *= 2;
    best = std::move(*plan);
    search.report(best);
  }
  search.was_easy = !budget.exhausted();
}

}  // namespace bdpo2
