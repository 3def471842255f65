#include "optimise/incumbent.h"

#include <utility>

namespace bdpo2 {

Incumbent::Incumbent(Plan given, std::function<bool(const Discovery&)> publish, FaultLog& faults)
    : publish_(std::move(publish)), faults_(faults), published_(std::move(given)) {
  set_best(published_);
}

Incumbent::Plan Incumbent::best() const {
  const std::lock_guard lock(mutex_);
  return best_;
}

Incumbent::Plan Incumbent::published() const {
  const std::lock_guard lock(mutex_);
  return published_;
}

bool Incumbent::offer(Discovery discovery) {
  Plan plan = std::make_shared<const Discovery>(std::move(discovery));
  const std::lock_guard lock(mutex_);
  if (plan->cost >= cost_) return false;
  set_best(std::move(plan));
  drop_refuted_bound();
  return true;
}

bool Incumbent::publish() {
  std::unique_lock lock(mutex_);
  if (publishing_ || best_ == published_) return true;
  publishing_ = true;
  const Plan plan = best_;
  lock.unlock();
  bool accepted = false;
  faults_.guard("publishing", [&] { accepted = publish_(*plan); });
  if (!accepted) faults_.add(plan->subplanner + ": a plan was rejected when it was published");
  lock.lock();
  publishing_ = false;
  if (accepted) published_ = plan;
  const bool stands = accepted || best_ != plan;
  set_best(stands ? best_ : published_);
  return stands;
}

void Incumbent::raise_bound(Cost bound) {
  if (bound <= bound_) return;
  const std::lock_guard lock(mutex_);
  if (bound > bound_) bound_ = bound;
  drop_refuted_bound();
}

bool Incumbent::meets_bound() const {
  const std::lock_guard lock(mutex_);
  return published_ && published_->cost == bound_;
}

void Incumbent::set_best(Plan plan) {
  best_ = std::move(plan);
  cost_ = best_ ? best_->cost : kInfiniteCost;
  has_news_ = best_ != published_;
}

void Incumbent::drop_refuted_bound() {
  if (bound_ <= cost_) return;
  bound_ = 0;
  faults_.add("a lower bound exceeded the cost of a plan");
}

}  // namespace bdpo2
