#include "improvers/move.h"

#include <algorithm>
#include <cmath>

namespace bdpo2 {
namespace {

constexpr Ticks kLeastTicksPerThread = 20 * kTicksPerMillisecond;
constexpr Ticks kAttemptsPerRun = 6;

}  // namespace

Ticks Effort::next(const Method& method, const GroundTask& task, std::size_t steps, const History& history,
                   const Pace& pace) const {
  const double threads = method.can_split ? pace.workers : 1;
  double more =
      growth * static_cast<double>(history.spent) + static_cast<double>(per_failure * history.failures);
  // A search on one thread may take longer while there are others to go on, but its result must not be late.
  const double room = method.can_split ? threads : std::sqrt(pace.workers);
  if (most_of_run > 0) more = std::min(more, most_of_run * static_cast<double>(pace.done) * room);
  double effort = std::max(static_cast<double>(at_first(task, steps)) + more,
                           static_cast<double>(with_margin(history.wanted)));
  // A search that paces itself by its effort has nothing to show until it is nearly through.
  if (most_of_run > 0) {
    // The narrowest beam has nothing to share.
    if (history.wanted > pace.left) return 0;
    effort = std::min(effort, std::max(static_cast<double>(pace.left) * threads, 1e6));
  }
  return std::clamp<Ticks>(static_cast<Ticks>(std::min(effort, 1e15)), 1, pace.most_effort);
}

unsigned threads_for(const Method& method, Ticks effort, const Pace& pace) {
  if (!method.can_split) return 1;
  const Ticks each = std::max(pace.done / kAttemptsPerRun, kLeastTicksPerThread);
  return static_cast<unsigned>(std::min<Ticks>(effort / each + 1, pace.workers));
}

}  // namespace bdpo2
