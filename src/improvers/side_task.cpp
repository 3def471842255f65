#include "improvers/side_task.h"

#include "bdpo2/error.h"
#include "support/no_plan.h"

namespace bdpo2 {

SideOutcome plan_side_task(const pddl::LiftedTask& task, GroundingOptions options, const SideLimits& limits,
                           Rounds& rounds, Workers& workers) {
  options.threads = workers.size();
  std::optional<Grounding> grounding;
  try {
    workers.run([&] { grounding = ground(task, std::nullopt, options); });
  } catch (const Unsolvable&) {
    return {.end = RunEnd::unsolvable};
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::no_plan) throw;
  }
  if (!grounding) return {};
  if (limits.patience || grounding->numbers_are_rounded) grounding->complete = false;
  Settings settings = rounds.settings_for(*grounding, workers.size());
  if (limits.patience) settings.longest_quiet *= *limits.patience;

  SideOutcome side{.actions = grounding->task.action_count()};
  std::stop_source stop;
  const std::stop_callback forward(options.stop, [&] { stop.request_stop(); });
  const auto take_first = [&](const Discovery& found) {
    if (!side.plan) side.plan = grounding->lift(found.plan);
    stop.request_stop();
    return true;
  };
  const RunOutcome outcome = run_optimiser(*grounding, false, settings, workers, limits.search_memory,
                                           {take_first, {}}, stop.get_token());
  side.end = rounds.add(outcome).end;
  return side;
}

}  // namespace bdpo2
