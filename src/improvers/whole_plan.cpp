// Searches around the whole plan as it is now, with more effort each time.
#include <algorithm>
#include <utility>

#include "improvers/whole_plan_job.h"

namespace bdpo2 {
namespace {

constexpr unsigned kMostHalvings = 4;
constexpr Ticks kRunPerQuietSpell = 4;
// Some moves pay seldom, and yet are all that does. Each saving adds to their share, and that fades as the
// work that they have done grows.
constexpr double kShareForSaving = 2;
constexpr double kMostShareForSavings = 12;

class WholePlan final : public Improver {
 public:
  WholePlan(const Move& move, Method method, Toolkit& tools)
      : move_(move), method_(std::move(method)), tools_(tools) {
    prior = tools.prior_of(move);
    prior.share *= method_.share;
    // Several first attempts share the work of making their tables.
    if (move.is_slow_to_make && !move.earns_share)
      prior.advance = move.effort.at_first(tools.task, tools.grounding.plan.size()) * (tools.workers / 4);
  }

  JobPtr next(const View& view, Random& random) override {
    if (method_.is_systematic && history_.running > 0) return nullptr;
    Ticks effort = move_.effort.next(method_, tools_.task, view.newest->size(), history_, view.pace);
    if (effort == 0) return nullptr;
    if (!first_) first_ = view.newest;
    if (view.newest->cost() < std::exchange(last_cost_, view.newest->cost())) last_saving_ = view.pace.done;
    // Attempts on one plan end in one valley. Once that is spent, spare workers try the first plan again.
    const bool is_stuck = view.pace.done - last_saving_ > last_saving_ / kRunPerQuietSpell;
    const bool starts_over = is_stuck && move_.outlives_plan && history_.running > 0 && random.chance(0.5);
    // Beside a long attempt, short ones give the others a better plan to start from sooner.
    if (history_.running > 0 && !starts_over) effort = (effort >> random.below(kMostHalvings + 1)) + 1;
    const bool is_first = history_.spent == 0;
    auto job = std::make_unique<Try>(*this, starts_over ? View{first_, first_, view.peers, view.pace} : view,
                                     effort);
    // All of them for the first search, and later one for every second.
    if (move_.draws_on_peers && is_first) {
      job->peers = view.peers;
    } else if (move_.draws_on_peers && !view.peers.empty() && random.chance(0.5)) {
      job->peers = {random.pick(view.peers)};
    }
    return job;
  }

  double share() const override { return prior.share + earned_share_; }

 private:
  class Try final : public WholePlanJob {
   public:
    Try(WholePlan& owner, const View& view, Ticks limit)
        : WholePlanJob(owner.move_, owner.method_, owner.tools_, view, limit, owner.history_),
          owner_(owner) {}

    void conclude(const News& news) override {
      WholePlanJob::conclude(news);
      if (!owner_.move_.earns_share) return;
      const auto spent = static_cast<double>(owner_.history_.spent + 1);
      double& share = owner_.earned_share_;
      share *= 1 - std::min(static_cast<double>(outcome.searched) / spent, 1.0) / 2;
      if (improved > 0 && outcome.cost <= news.best_cost)
        share = std::min(share + kShareForSaving, kMostShareForSavings);
    }

   private:
    WholePlan& owner_;
  };

  const Move& move_;
  const Method method_;
  Toolkit& tools_;
  History history_;
  double earned_share_ = 0;
  SnapshotPtr first_;
  Cost last_cost_ = kInfiniteCost;
  Ticks last_saving_ = 0;
};

}  // namespace

std::unique_ptr<Improver> whole_plan_improver(const Move& move, Methods methods, Toolkit& tools) {
  return std::make_unique<WholePlan>(move, std::move(methods.front()), tools);
}

}  // namespace bdpo2
