#include "api/set_up.h"

#include <utility>
#include <vector>

#include "bdpo2/error.h"
#include "improvers/optimiser.h"
#include "task/side_by_side.h"

namespace bdpo2::api {
namespace {

// A plan is trimmed beside the grounding if it is likely to fit in a share of the memory so small that the
// reserve has room for it.
constexpr std::size_t kMemoryPerTrim = 8;
constexpr std::size_t kBytesPerTrimmedStep = 2048;

GroundingOptions options_for(const BestPlan& best, GroundingOptions options, const Workers& workers) {
  options.other_plans = best.other_plans();
  options.cost_decimals = best.cost_decimals();
  options.threads = workers.size();
  return options;
}

// A trimmed plan, as places in the untrimmed one that have the same steps. Empty if nothing was published.
std::optional<std::vector<std::size_t>> publish_trimmed(const pddl::LiftedTask& task,
                                                        const std::optional<pddl::LiftedPlan>& plan,
                                                        const GroundingOptions& options, BestPlan& best) {
  std::optional<Grounding> own;
  try {
    own = ground(task, plan, options);
  } catch (const Error& error) {
    // If the steps do not fit in all of the memory either, grounding the task will say so.
    if (error.kind() != Error::Kind::bad_input) throw;
  }
  if (!own) return std::nullopt;
  const Discovery trimmed = trim(*own, options.memory_limit, options.stop);
  if (best.publish(*own, trimmed) != Publication::accepted) return std::nullopt;
  std::vector<std::size_t> place_of(own->task.action_count());
  for (std::size_t place = 0; place < own->plan.size(); ++place) place_of[own->plan[place]] = place;
  std::vector<std::size_t> places;
  places.reserve(trimmed.plan.size());
  for (const ActionId action : trimmed.plan) places.push_back(place_of[action]);
  return places;
}

}  // namespace

std::optional<Grounding> ground_for(const SearchedTask& task, const BestPlan& best, GroundingOptions options,
                                    Workers& workers) {
  options = options_for(best, std::move(options), workers);
  std::optional<Grounding> grounding;
  workers.run([&] { grounding = ground(task.lifted(), best.steps(), options); });
  return grounding;
}

std::optional<Grounding> trim_and_ground(const SearchedTask& task, BestPlan& best,
                                         const GroundingOptions& options, Workers& workers) {
  const pddl::LiftedTask& lifted = task.lifted();
  const std::optional<pddl::LiftedPlan> steps = best.steps();
  const bool fit_together = kBytesPerTrimmedStep * steps->size() <= options.memory_limit / kMemoryPerTrim;
  const GroundingOptions for_trim{.scope = GroundingScope::plan,
                                  .memory_limit = options.memory_limit / (fit_together ? kMemoryPerTrim : 1),
                                  .stop = options.stop,
                                  .threads = workers.size()};
  std::stop_source outdated;
  const std::stop_callback forward(options.stop, [&] { outdated.request_stop(); });
  GroundingOptions for_task = options_for(best, options, workers);
  for_task.stop = outdated.get_token();

  std::optional<std::vector<std::size_t>> places;
  std::optional<Grounding> grounding;
  const auto trim_or_ground = [&](std::size_t piece) {
    if (piece == 0) {
      places = publish_trimmed(lifted, steps, for_trim, best);
      // The lost steps would be a burden, or numbers might be rounded in a way that suits only the old plan.
      if (places && (2 * places->size() < steps->size() || lifted.is_numeric || !fit_together))
        outdated.request_stop();
    } else if (!outdated.stop_requested()) {
      grounding = ground(lifted, steps, for_task);
    }
  };
  workers.run([&] { side_by_side(fit_together ? workers.size() : 1, 2, trim_or_ground); });
  if (options.stop.stop_requested()) return std::nullopt;
  if (outdated.stop_requested()) {
    grounding.reset();
    return ground_for(task, best, options, workers);
  }
  if (grounding && places) {
    const GroundPlan untrimmed = std::exchange(grounding->plan, {});
    for (const std::size_t place : *places) grounding->plan.push_back(untrimmed[place]);
  }
  return grounding;
}

}  // namespace bdpo2::api
