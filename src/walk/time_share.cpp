#include "walk/time_share.h"

#include <algorithm>
#include <cmath>

namespace bdpo2 {
namespace {

// Evidence from half the run ago weighs 2^-kFading as much as today's.
constexpr double kFading = 4;
// The part of the time that goes by merit.
constexpr double kMeritShare = 0.65;

}  // namespace

void TimeShare::add_arm(double base_share, Ticks first_ticks) {
  arms_.push_back({base_share, static_cast<double>(first_ticks)});
  update_shares();
}

TimeShare::Pull TimeShare::pull() {
  const auto wait = [](const Arm& arm) { return (arm.pull_ticks / 2 - arm.credit) / arm.share; };
  const auto next = std::min_element(arms_.begin(), arms_.end(), [&](const Arm& first, const Arm& second) {
    return wait(first) < wait(second);
  });
  const Pull pull{static_cast<std::size_t>(next - arms_.begin()), static_cast<Ticks>(next->pull_ticks)};
  charge(pull.arm, static_cast<double>(pull.booked));
  return pull;
}

void TimeShare::settle(const Pull& pull, Ticks ticks, double gain) {
  const auto spent = static_cast<double>(std::max<Ticks>(ticks, 1));
  charge(pull.arm, spent - static_cast<double>(pull.booked));
  const double kept = std::pow(elapsed_ / (elapsed_ + spent), kFading);
  elapsed_ += spent;
  for (Arm& arm : arms_) {
    arm.gain *= kept;
    arm.ticks *= kept;
  }
  Arm& arm = arms_[pull.arm];
  arm.gain += gain;
  arm.ticks += spent;
  arm.pull_ticks += (spent - arm.pull_ticks) / 2;
  update_shares();
}

void TimeShare::charge(std::size_t arm, double ticks) {
  for (Arm& other : arms_) other.credit += other.share * ticks;
  arms_[arm].credit -= ticks;
}

void TimeShare::update_shares() {
  // Gains count in steps' worth of cost. Once the last ones have faded below this, the base shares return.
  constexpr double kFaintGain = 0.2;
  double base_total = 0;
  double ticks_total = 1;
  for (const Arm& arm : arms_) {
    base_total += arm.base_share;
    ticks_total += arm.ticks;
  }
  // An arm is judged as if it had had at least part of its base share, which tempers a lucky first pull.
  const auto merit = [&](const Arm& arm) {
    const double base = arm.base_share / base_total;
    return arm.gain / (arm.ticks / ticks_total + base / 2) + kFaintGain * base;
  };
  double merit_total = 0;
  for (const Arm& arm : arms_) merit_total += merit(arm);
  for (Arm& arm : arms_) {
    arm.share = (1 - kMeritShare) * arm.base_share / base_total + kMeritShare * merit(arm) / merit_total;
  }
}

}  // namespace bdpo2
