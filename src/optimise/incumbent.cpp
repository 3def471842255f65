#include "optimise/incumbent.h"

#include <algorithm>
#include <string>
#include <utility>

#include "search/planners/shortening.h"

namespace bdpo2 {
namespace {

// About what validating the plan takes.
constexpr Ticks kShorteningTicksPerStep = 10'000;
constexpr Ticks kLongestShortening = 100 * kTicksPerMillisecond;
constexpr Ticks kLastShorteningTicks = 10 * kTicksPerMillisecond;

bool has_free_steps(const Snapshot& plan) {
  return std::ranges::any_of(plan.plan(), [&](ActionId step) { return plan.task().costs[step] == 0; });
}

}  // namespace

void Publication::work() {
  const GroundTask& task = plan->task();
  if (has_free_steps(*plan)) {
    const Ticks effort =
        std::min(kTicksPerMillisecond + kShorteningTicksPerStep * plan->size(), kLongestShortening);
    Budget budget(effort + (is_last_ ? kLastShorteningTicks : 0), memory_);
    const GroundPlan shorter = shortened(task, plan->plan(), is_last_, budget);
    if (score_of(task, shorter) < plan->score()) plan = std::make_shared<const Snapshot>(task, shorter);
  }
  if (plan->score() >= to_beat_) {
    result = Result::no_better;
  } else if (listener_.publish({plan->plan(), plan->cost(), std::string(credit.subplanner),
                                std::string(credit.strategy)})) {
    result = Result::shown;
  }
}

Incumbent::Incumbent(const SnapshotPtr& given, const RunListener& listener, FaultLog& faults)
    : listener_(listener),
      faults_(faults),
      best_(given),
      published_(given),
      has_news_(given && has_free_steps(*given)) {}

void Incumbent::offer(const SnapshotPtr& plan, Credit credit) {
  if (best_ && plan->score() >= best_->score()) return;
  best_ = plan;
  credit_ = credit;
  has_news_ = true;
  drop_refuted_bound();
}

std::shared_ptr<Publication> Incumbent::publication(bool is_last) {
  if (is_publishing_) return nullptr;
  if (!has_news_) {
    if (!is_last || std::exchange(has_had_last_, true) || !published_ || !has_free_steps(*published_))
      return nullptr;
    best_ = published_;
    credit_ = {"pngs", "whole-plan"};
  }
  is_publishing_ = true;
  return std::make_shared<Publication>(best_, credit_, published_ ? published_->score() : Score{},
                                       !std::exchange(has_news_, false), memory_, listener_);
}

bool Incumbent::conclude(const Publication& publication) {
  is_publishing_ = false;
  const Cost before = cost();
  if (publication.result == Publication::Result::shown) {
    published_ = publication.plan;
    if (published_->cost() < before) best_ = published_;
    drop_refuted_bound();
  } else if (publication.result == Publication::Result::rejected) {
    faults_.add(std::string(publication.credit.subplanner) + ": a plan was rejected when it was published");
    if (!has_news_) best_ = published_;
  }
  return cost() != before;
}

void Incumbent::raise_bound(Cost bound) {
  bound_ = std::max(bound_, bound);
  drop_refuted_bound();
}

void Incumbent::drop_refuted_bound() {
  if (bound_ <= cost()) return;
  bound_ = 0;
  faults_.add("a lower bound exceeded the cost of a plan");
}

}  // namespace bdpo2
