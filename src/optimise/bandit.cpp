#include "optimise/bandit.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

namespace bdpo2 {
namespace {

// Evidence from half the run ago weighs 2^-kFading as much as today's.
constexpr double kFading = 4;
// The part of the time that goes by merit.
constexpr double kMeritShare = 0.65;
// Gains count in steps' worth of cost. Once the last ones have faded below this, the base shares return.
constexpr double kFaintGain = 0.2;
constexpr Ticks kLongestBooking = 1000 * kTicksPerSecond;
constexpr double kNeverPulled = std::numeric_limits<double>::infinity();

}  // namespace

Bandit::Bandit(BanditPolicy policy, const std::vector<Prior>& priors) : policy_(policy) {
  for (const Prior& prior : priors) add(prior);
}

void Bandit::add(const Prior& prior) {
  const std::lock_guard lock(mutex_);
  arms_.push_back({.base_share = prior.share,
                   .pull_ticks = static_cast<double>(prior.ticks),
                   .credit = static_cast<double>(prior.advance)});
  double total = 0;
  for (const Arm& arm : arms_) total += arm.total_ticks;
  for (Arm& arm : arms_) arm.credit -= arm.share * total;
  update_shares();
  for (Arm& arm : arms_) arm.credit += arm.share * total;
}

// The lowest goes first.
double Bandit::place_in_queue(const Arm& arm) const {
  if (arm.base_share == 0) return kNeverPulled;
  if (policy_ == BanditPolicy::time_share) return (arm.pull_ticks / 2 + arm.booked - arm.credit) / arm.share;
  if (policy_ == BanditPolicy::catch_up)
    return (arm.pull_ticks / 2 + arm.booked + arm.total_ticks) / arm.base_share;
  if (forfeited_ && &arm == &arms_[*forfeited_]) return std::numeric_limits<double>::max();
  if (policy_ == BanditPolicy::alternate) return arm.pulls;
  if (arm.pulls == 0) return std::numeric_limits<double>::lowest();
  return -(arm.successes / arm.pulls + std::sqrt(2 * std::log(pulls_) / arm.pulls));
}

std::optional<std::size_t> Bandit::next(const Arms& passed_over) const {
  const std::lock_guard lock(mutex_);
  std::optional<std::size_t> next;
  double first = kNeverPulled;
  for (std::size_t arm = 0; arm < arms_.size(); ++arm) {
    const double place = passed_over.test(arm) ? kNeverPulled : place_in_queue(arms_[arm]);
    if (place < first) std::tie(first, next) = std::pair(place, arm);
  }
  return next;
}

Bandit::Pull Bandit::pull(std::size_t arm) {
  const std::lock_guard lock(mutex_);
  Pull pull{this, arm};
  forfeited_.reset();
  pull.booked = static_cast<Ticks>(arms_[pull.arm].pull_ticks);
  arms_[arm].booked += static_cast<double>(pull.booked);
  ++arms_[pull.arm].pulls;
  ++pulls_;
  return pull;
}

void Bandit::book(Pull& pull, Ticks spent, Ticks effort) {
  const std::lock_guard lock(mutex_);
  charge(pull.arm, static_cast<double>(spent - std::exchange(pull.charged, spent)));
  const Ticks rest = std::min(effort - std::min(effort, spent), kLongestBooking);
  arms_[pull.arm].booked += static_cast<double>(rest) - static_cast<double>(std::exchange(pull.booked, rest));
}

void Bandit::settle(const Pull& pull, Ticks ticks) {
  const auto spent = static_cast<double>(std::max<Ticks>(ticks, 1));
  const std::lock_guard lock(mutex_);
  charge(pull.arm, spent - static_cast<double>(pull.charged));
  arms_[pull.arm].booked -= static_cast<double>(pull.booked);
  const double kept = std::pow(elapsed_ / (elapsed_ + spent), kFading);
  elapsed_ += spent;
  for (Arm& arm : arms_) {
    arm.recent_gain *= kept;
    arm.recent_ticks *= kept;
  }
  Arm& arm = arms_[pull.arm];
  arm.recent_ticks += spent;
  if (policy_ != BanditPolicy::catch_up) arm.pull_ticks += (spent - arm.pull_ticks) / 2;
  update_shares();
}

void Bandit::forfeit(const Pull& pull) {
  const std::lock_guard lock(mutex_);
  charge(pull.arm, static_cast<double>(pull.booked) / 4 + 1);
  arms_[pull.arm].booked -= static_cast<double>(pull.booked);
  forfeited_ = pull.arm;
  --arms_[pull.arm].pulls;
  --pulls_;
}

void Bandit::surcharge(std::size_t arm, Ticks ticks) {
  const std::lock_guard lock(mutex_);
  charge(arm, static_cast<double>(ticks));
  arms_[arm].recent_ticks += static_cast<double>(ticks);
}

void Bandit::reward(std::size_t arm, double gain) {
  const std::lock_guard lock(mutex_);
  arms_[arm].recent_gain += gain;
  ++arms_[arm].successes;
  update_shares();
}

void Bandit::set_share(std::size_t arm, double share) {
  const std::lock_guard lock(mutex_);
  arms_[arm].base_share = share;
  update_shares();
}

void Bandit::expect(std::size_t arm, Ticks ticks) {
  const std::lock_guard lock(mutex_);
  arms_[arm].pull_ticks = static_cast<double>(std::min(ticks, kLongestBooking));
}

void Bandit::charge(std::size_t arm, double ticks) {
  for (Arm& other : arms_) other.credit += other.share * ticks;
  arms_[arm].credit -= ticks;
  arms_[arm].total_ticks += ticks;
}

void Bandit::update_shares() {
  double base_total = 0;
  double ticks_total = 1;
  for (const Arm& arm : arms_) {
    base_total += arm.base_share;
    ticks_total += arm.recent_ticks;
  }
  if (base_total == 0) return;
  // An arm is judged as if it had had at least part of its base share, which tempers a lucky first pull.
  double merit_total = 0;
  for (Arm& arm : arms_) {
    const double base = arm.base_share / base_total;
    arm.share =
        base == 0 ? 0 : arm.recent_gain / (arm.recent_ticks / ticks_total + base / 2) + kFaintGain * base;
    merit_total += arm.share;
  }
  for (Arm& arm : arms_) {
    arm.share = (1 - kMeritShare) * arm.base_share / base_total + kMeritShare * arm.share / merit_total;
  }
}

}  // namespace bdpo2
