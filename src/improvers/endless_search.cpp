// One systematic search of the whole task, which keeps its states from one turn to the next. If it runs out
// of memory it starts again, and breaks its ties another way.
#include <utility>

#include "improvers/whole_plan_job.h"

namespace bdpo2 {
namespace {

constexpr Ticks kLongestTurn = 20 * kTicksPerMillisecond;

class EndlessSearch final : public Improver {
 public:
  EndlessSearch(const Move& move, Method method, Toolkit& tools)
      : move_(move), method_(std::move(method)), tools_(tools) {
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
          owner_(owner) {
      effort = std::min(owner.move_.effort.first, kLongestTurn);
      takes_turns = true;
      is_urgent = owner.move_.starts_at_once;
    }

    void conclude(const News& news) override {
      WholePlanJob::conclude(news);
      const bool has_failed = outcome.was_easy && outcome.cost == kInfiniteCost;
      owner_.has_ended_ = has_failed;
      findings.is_hopeless = has_failed && news.best_cost == kInfiniteCost;
    }

   private:
    EndlessSearch& owner_;
  };

  const Move& move_;
  const Method method_;
  Toolkit& tools_;
  History history_;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<Improver> endless_search_improver(const Move& move, Methods methods, Toolkit& tools) {
  if (methods.front().scope != Scope::uncompiled) tools.index();
  return std::make_unique<EndlessSearch>(move, std::move(methods.front()), tools);
}

}  // namespace bdpo2
