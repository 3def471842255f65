#include "walk/first_beams.h"

#include <algorithm>
#include <vector>

#include "search/beam.h"
#include "search/ff_heuristic.h"
#include "walk/beam_styles.h"

namespace bdpo2 {
namespace {

constexpr Ticks kFirstBeamTicks = 20 * kTicksPerMillisecond;
constexpr Ticks kFirstBeamTicksPerAction = 3000;
// A beam paces itself by the length of a plan, which may be many times that of the relaxed one.
constexpr unsigned kMostCopies = 8;

// Empty if even the relaxed task has no plan.
GroundPlan relaxed_plan_of(const GroundTask& task, Budget& budget) {
  const Relaxation relaxation(task, budget);
  FfHeuristic ff(task, relaxation, action_weights(task, Weighting::unit, 1), budget);
  ff.evaluate(task.initial);
  return {ff.relaxed_plan().begin(), ff.relaxed_plan().end()};
}

}  // namespace

std::optional<GroundPlan> beam_for_first_plan(const GroundTask& task, Ticks ticks, Budget& budget,
                                              Random& random) {
  const Ticks end = budget.spent() + ticks;
  const GroundPlan relaxed = relaxed_plan_of(task, budget);
  const std::vector<BeamStyle> styles = beam_styles_for(task, BeamUse::whole_task);
  std::vector<Ticks> efforts(styles.size(), kFirstBeamTicks + kFirstBeamTicksPerAction * task.action_count());
  while (!relaxed.empty() && budget.spent() < end && !budget.stopped()) {
    const auto least = std::min_element(efforts.begin(), efforts.end());
    const unsigned copies = kMostCopies >> random.below(4);
    GroundPlan like;
    for (unsigned copy = 0; copy < copies; ++copy) like.insert(like.end(), relaxed.begin(), relaxed.end());
    budget.renew(*least);
    BeamResult result = beam_search(task, styles[least - efforts.begin()], like, kMaxCost, budget, random);
    if (result.plan) return std::move(result.plan);
    const bool has_seen_all = result.had_room && copies == kMostCopies;
    *least = has_seen_all ? kUnlimited : 2 * *least;
    if (budget.out_of_memory() || *std::min_element(efforts.begin(), efforts.end()) > ticks) break;
  }
  return std::nullopt;
}

}  // namespace bdpo2
