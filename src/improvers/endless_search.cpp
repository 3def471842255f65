// One systematic search of the whole task, which keeps its states from one turn to the next. If it runs out
// of memory it starts again, and breaks its ties another way.
#include "improvers/endless_search.h"

#include <algorithm>
#include <utility>

#include "improvers/whole_plan_job.h"

namespace bdpo2 {
namespace {

constexpr Ticks kLongestTurn = 20 * kTicksPerMillisecond;

// A search whose proof looks near is rewarded as if it saved this many steps a slice.
constexpr double kPromiseOfProof = 0.05;

// A search for a first plan that has got further than ever, likewise.
constexpr double kPromiseOfAdvance = 0.1;

// Guesses whether a search will soon prove the best plan optimal. A lower bound tends to rise by about as
// much each time that the work is doubled.
class ProofOutlook {
 public:
  explicit ProofOutlook(double mean_step) : mean_step_(mean_step) {}

  bool is_good(Ticks spent, Cost lower_bound, Cost best) {
    if (bounds_.empty() || spent >= 2 * noted_at_) {
      bounds_.push_back(lower_bound);
      noted_at_ = spent;
    }
    const Cost earlier = bounds_[bounds_.size() - std::min(bounds_.size(), kDoublings + 1)];
    const auto rise = static_cast<double>(lower_bound - earlier);
    // The bound stands still in the last layer or two, which take the longest.
    const double reach = 2 * rise + (spent < kPatience ? kLastLayers * mean_step_ : 0);
    return lower_bound > 0 && spent < kLongestProof && static_cast<double>(best - lower_bound) <= reach;
  }

 private:
  static constexpr std::size_t kDoublings = 4;
  static constexpr double kLastLayers = 2;
  static constexpr Ticks kPatience = 2 * kTicksPerSecond;
  static constexpr Ticks kLongestProof = 10 * kTicksPerSecond;

  double mean_step_;
  std::vector<Cost> bounds_;  // At each doubling.
  Ticks noted_at_ = 0;
};

class EndlessSearch final : public Improver {
 public:
  EndlessSearch(const Move& move, Method method, Toolkit& tools, std::shared_ptr<bool> has_advanced)
      : move_(move), method_(std::move(method)), tools_(tools), has_advanced_(std::move(has_advanced)) {
    prior = tools.prior_of(move);
  }

  JobPtr next(const View& view, Random& /*random*/) override {
    return history_.running > 0 ? nullptr : std::make_unique<Turns>(*this, view);
  }

  double share() const override { return has_ended_ ? 0 : move_.share; }

 private:
  class Turns final : public WholePlanJob {
   public:
    Turns(EndlessSearch& owner, const View& view)
        : WholePlanJob(owner.move_, owner.method_, owner.tools_, view, kUnlimited, owner.history_),
          owner_(owner),
          outlook_(static_cast<double>(view.newest->cost()) / std::max<double>(view.newest->size(), 1)) {
      effort = std::min(owner.move_.effort.first, kLongestTurn);
      takes_turns = true;
      is_urgent = owner.move_.starts_at_once;
    }

    void conclude(const News& news) override {
      WholePlanJob::conclude(news);
      const bool has_failed = outcome.was_easy && outcome.cost == kInfiniteCost;
      owner_.has_ended_ = has_failed || outcome.wanted >= kUnlimited;
      findings.is_hopeless = has_failed && news.best_cost == kInfiniteCost;
    }

   private:
    void at_pause(const Search& search) override {
      if (outlook_.is_good(search.budget.spent(), search.lower_bound(), search.bound()))
        findings.promise = kPromiseOfProof;
      if (owner_.has_advanced_ && std::exchange(*owner_.has_advanced_, false))
        findings.promise = kPromiseOfAdvance;
    }

    EndlessSearch& owner_;
    ProofOutlook outlook_;
  };

  const Move& move_;
  const Method method_;
  Toolkit& tools_;
  const std::shared_ptr<bool> has_advanced_;  // The running job's. May be null.
  History history_;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<Improver> endless_search_improver(const Move& move, Methods methods, Toolkit& tools) {
  return advancing_search_improver(move, std::move(methods), tools, nullptr);
}

std::unique_ptr<Improver> advancing_search_improver(const Move& move, Methods methods, Toolkit& tools,
                                                    std::shared_ptr<bool> has_advanced) {
  if (methods.front().scope != Scope::uncompiled) tools.index();
  return std::make_unique<EndlessSearch>(move, std::move(methods.front()), tools, std::move(has_advanced));
}

}  // namespace bdpo2
