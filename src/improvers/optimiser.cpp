#include "improvers/optimiser.h"

#include <mutex>
#include <utility>

#include "improvers/recipes.h"
#include "optimise/flow_graph.h"
#include "search/planners/action_elimination.h"

namespace bdpo2 {

Discovery trim(const Grounding& grounding, std::size_t memory, const std::stop_token& stop) {
  constexpr Ticks kTicksPerStep = 10'000;
  MemoryPool pool(memory);
  Budget budget(100 * kTicksPerMillisecond + kTicksPerStep * grounding.plan.size(), pool, stop);
  GroundPlan plan = grounding.plan;
  while (eliminate_actions(grounding.task, plan, budget) && !budget.exhausted()) continue;
  const Cost cost = score_of(grounding.task, plan).cost;
  return {std::move(plan), cost, "elimination", "whole-plan"};
}

RunOutcome run_optimiser(const Grounding& grounding, bool has_plan, const Settings& settings,
                         Workers& workers, std::size_t search_memory, const RunListener& listener,
                         const std::stop_token& stop) {
  // The publish node is serial, but a recipe may find an idle move meanwhile.
  std::mutex mutex;
  const auto alone = [&mutex]<typename Callback>(const Callback& callback) {
    const auto locked = [&](const auto& argument) {
      const std::lock_guard lock(mutex);
      return callback(argument);
    };
    return callback ? Callback(locked) : Callback();
  };
  const RunListener one_at_a_time{alone(listener.publish), alone(listener.progress),
                                  alone(listener.idle_move)};

  Toolkit tools(grounding, workers.size(), search_memory, stop);
  Engine engine(grounding, has_plan, settings, recipes_for(settings, tools, one_at_a_time.idle_move),
                search_memory - tools.bytes(), one_at_a_time, stop);
  return run_graph(engine, workers);
}

}  // namespace bdpo2
