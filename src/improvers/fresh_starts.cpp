// Plans the whole task anew, with more effort each time. The methods whose plans are cheapest get the most
// time, and a plan that is nearly as good as the leader challenges it.
#include <algorithm>
#include <cmath>
#include <utility>

#include "improvers/whole_plan_job.h"

namespace bdpo2 {
namespace {

// A method whose best plan is a tenth dearer than the best gets about a third of the time.
constexpr double kKeenness = 12;
constexpr double kLeastShare = 0.06;
// A fresh plan is worth improving if it is this near to the best fresh plan and to the leader.
constexpr double kNearFresh = 1.1;
constexpr double kNearLeader = 1.4;
// A new best fresh plan this near to the leader suggests that more effort will beat it.
constexpr double kPromising = 1.25;
// The improver with the cheapest plans is the likeliest to find a better valley, though it has saved nothing.
constexpr double kBestMakerShare = 3;
// The methods make their first attempts side by side, with up to this much from each worker that can be
// spared.
constexpr Ticks kAdvancePerWorker = 80 * kTicksPerMillisecond;
constexpr std::size_t kWorkersForOthers = 4;
// The narrowest beam cannot be split, so with many workers it must not lose time by starting again.
constexpr Ticks kWorkersPerExtraEffort = 3;
constexpr Ticks kMostExtraEfforts = 6;

bool is_within(Cost cost, double factor, Cost other) {
  return static_cast<double>(cost) <= factor * static_cast<double>(other);
}

class FreshStarts final : public Improver {
 public:
  FreshStarts(const Move& move, Methods methods, Toolkit& tools)
      : move_(move),
        methods_(std::move(methods)),
        tools_(tools),
        bandit_(BanditPolicy::catch_up, {methods_.size(), {1, move.effort.at_first(tools.task, 0)}}),
        records_(methods_.size()) {
    prior = tools.prior_of(move);
    const std::size_t spare = tools.workers - std::min<std::size_t>(tools.workers, kWorkersForOthers);
    if (move.outlives_plan && spare > 0) {
      const std::size_t count = std::min(methods_.size(), spare);
      prior.advance = std::min(prior.ticks * count, kAdvancePerWorker * spare * (count + 1) / (spare + 1));
    }
  }

  // It does not run a method again before it has heard how that did.
  JobPtr next(const View& view, Random& /*random*/) override {
    Bandit::Arms asked;
    while (const std::optional<std::size_t> index = bandit_.next(asked)) {
      asked.set(*index);
      if (records_[*index].history.running > 0) break;
      if (const Ticks effort = effort_of(*index, view.newest->size(), view.pace))
        return std::make_unique<Start>(*this, *index, view, effort);
    }
    return nullptr;
  }

  double share() const override {
    if (best_ != tools_.best_fresh_cost || tools_.best_fresh_makers == 0) return move_.share;
    return move_.share + (kBestMakerShare - move_.share) / tools_.best_fresh_makers;
  }

  bool makes_plans() const override { return true; }

 private:
  struct Record {
    History history;
    Cost best = kInfiniteCost;
    bool has_finished = false;
  };

  class Start final : public WholePlanJob {
   public:
    Start(FreshStarts& owner, std::size_t index, const View& view, Ticks limit)
        : WholePlanJob(owner.move_, owner.methods_[index], owner.tools_, view, limit,
                       owner.records_[index].history),
          owner_(owner),
          index_(index),
          steps_(view.newest->size()),
          pace_(view.pace) {
      pace_.left = kUnlimited;
      pace_.done += limit / pace_.workers + pace_.done / 2;
      pulls.push_back(owner.bandit_.pull(index));
      if (owner.move_.outlives_plan)
        most_extra = limit * std::min(pace_.workers / kWorkersPerExtraEffort, kMostExtraEfforts);
    }

    void conclude(const News& news) override {
      WholePlanJob::conclude(news);
      const Cost cost = outcome.cost;
      if (findings.plan && cost >= news.best_cost) {
        if (!is_within(cost, kNearFresh, owner_.best_) || !is_within(cost, kNearLeader, news.best_cost)) {
          findings.plan = nullptr;
        } else if (cost < owner_.best_ && is_within(cost, kPromising, news.best_cost)) {
          findings.promise = 1;
        }
      }
      if (outcome.verdict == Verdict::interrupted) return;
      owner_.learn(index_, outcome);
      owner_.bandit_.expect(index_, owner_.effort_of(index_, steps_, pace_));
      if (const auto next = owner_.bandit_.next()) next_effort = owner_.effort_of(*next, steps_, pace_) / 2;
    }

   private:
    FreshStarts& owner_;
    const std::size_t index_;
    const std::size_t steps_;
    Pace pace_;  // About that of the method's next attempt.
  };

  Ticks effort_of(std::size_t index, std::size_t steps, const Pace& pace) const {
    return move_.effort.next(methods_[index], tools_.task, steps, records_[index].history, pace);
  }

  void learn(std::size_t index, const Attempt::Outcome& outcome) {
    Record& own = records_[index];
    own.has_finished = outcome.wanted == 0;
    own.best = std::min(own.best, outcome.cost);
    if (own.best < best_ && own.best <= tools_.best_fresh_cost && move_.outlives_plan) {
      tools_.best_fresh_makers = own.best < tools_.best_fresh_cost ? 1 : tools_.best_fresh_makers + 1;
      tools_.best_fresh_cost = own.best;
    }
    best_ = std::min(best_, own.best);
    for (std::size_t method = 0; method < records_.size(); ++method) {
      const Record& record = records_[method];
      const bool is_untried = !record.has_finished && record.best == kInfiniteCost;
      const double merit =
          std::pow(static_cast<double>(best_ + 1) / static_cast<double>(record.best + 1), kKeenness);
      bandit_.set_share(method, is_untried ? 1 : std::max(merit, kLeastShare));
    }
  }

  const Move& move_;
  const Methods methods_;
  Toolkit& tools_;
  Bandit bandit_;
  std::vector<Record> records_;  // By method.
  Cost best_ = kInfiniteCost;
};

}  // namespace

std::unique_ptr<Improver> fresh_starts_improver(const Move& move, Methods methods, Toolkit& tools) {
  return std::make_unique<FreshStarts>(move, std::move(methods), tools);
}

}  // namespace bdpo2
