#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

namespace bdpo2 {

enum class BanditPolicy { ucb1, alternate };

// Learns which subplanner improves windows most often (section 5.1). Thread-safe.
class Bandit {
 public:
  Bandit(BanditPolicy policy, std::size_t arms) : policy_(policy), arms_(arms) {}

  // The pull counts as a failure until it is rewarded, or all free workers would choose the same arm.
  std::size_t pull() {
    const std::lock_guard lock(mutex_);
    const bool in_turn = policy_ == BanditPolicy::alternate || pulls_ < arms_.size();
    const std::size_t arm = in_turn ? pulls_ % arms_.size() : most_promising();
    ++pulls_;
    ++arms_[arm].pulls;
    return arm;
  }

  void reward(std::size_t arm) {
    const std::lock_guard lock(mutex_);
    ++arms_[arm].rewards;
  }

 private:
  struct Arm {
    double pulls = 0;
    double rewards = 0;
  };

  std::size_t most_promising() const {
    const double doubt = 2 * std::log(static_cast<double>(pulls_));
    const auto bound = [&](const Arm& arm) { return arm.rewards / arm.pulls + std::sqrt(doubt / arm.pulls); };
    std::size_t best = 0;
    for (std::size_t arm = 1; arm < arms_.size(); ++arm) {
      if (bound(arms_[arm]) > bound(arms_[best])) best = arm;
    }
    return best;
  }

  BanditPolicy policy_;
  std::mutex mutex_;
  std::vector<Arm> arms_;
  std::uint64_t pulls_ = 0;
};

}  // namespace bdpo2
