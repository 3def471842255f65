// Searches around the whole plan as it is now, with more effort each time.
#include <utility>

#include "improvers/whole_plan_job.h"

namespace bdpo2 {
namespace {

constexpr unsigned kMostHalvings = 4;

class WholePlan final : public Improver {
 public:
  WholePlan(const Move& move, Method method, Toolkit& tools)
      : move_(move), method_(std::move(method)), tools_(tools) {
    prior = tools.prior_of(move);
    prior.share *= method_.share;
    // Several first attempts share the work of making their tables.
    if (move.is_slow_to_make)
      prior.advance = move.effort.at_first(tools.task, tools.grounding.plan.size()) * (tools.workers / 4);
  }

  JobPtr next(const View& view, Random& random) override {
    if (method_.is_systematic && history_.running > 0) return nullptr;
    Ticks effort = move_.effort.next(method_, tools_.task, view.newest->size(), history_, view.pace);
    if (effort == 0) return nullptr;
    // Beside a long attempt, short ones give the others a better plan to start from sooner.
    if (history_.running > 0) effort = (effort >> random.below(kMostHalvings + 1)) + 1;
    const bool is_first = history_.spent == 0;
    auto job = std::make_unique<WholePlanJob>(move_, method_, tools_, view, effort, history_);
    // All of them for the first search, and later one for every second.
    if (move_.draws_on_peers && is_first) {
      job->peers = view.peers;
    } else if (move_.draws_on_peers && !view.peers.empty() && random.chance(0.5)) {
      job->peers = {random.pick(view.peers)};
    }
    return job;
  }

 private:
  const Move& move_;
  const Method method_;
  Toolkit& tools_;
  History history_;
};

}  // namespace

std::unique_ptr<Improver> whole_plan_improver(const Move& move, Methods methods, Toolkit& tools) {
  return std::make_unique<WholePlan>(move, std::move(methods.front()), tools);
}

}  // namespace bdpo2
