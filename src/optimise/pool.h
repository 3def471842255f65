#pragma once

#include <mutex>
#include <vector>

#include "optimise/trajectory.h"

namespace bdpo2 {

// The plans that are being worked on: the cheapest, which leads, and challengers that may yet beat it.
// Thread-safe.
class Pool {
 public:
  TrajectoryPtr leader() const {  // Null until there is a plan.
    const std::lock_guard lock(mutex_);
    return leader_;
  }

  // The plan that a move's turn goes to: a challenger that it sponsors, or else null.
  TrajectoryPtr challenger_of(const Bandit::Pull& turn) {
    const std::lock_guard lock(mutex_);
    std::erase_if(challengers_, [](const TrajectoryPtr& challenger) {
      return challenger->is_retired = challenger->is_out_of_patience();
    });
    for (const TrajectoryPtr& challenger : challengers_) {
      const Bandit::Pull& sponsor = challenger->challenge.sponsor;
      if (sponsor.bandit == turn.bandit && sponsor.arm == turn.arm) return challenger;
    }
    return nullptr;
  }

  void add_challenger(TrajectoryPtr challenger) {
    const std::lock_guard lock(mutex_);
    challengers_.push_back(std::move(challenger));
  }

  void set_leader(TrajectoryPtr leader) {
    const std::lock_guard lock(mutex_);
    std::erase(challengers_, leader);
    if (leader_) leader_->is_retired = true;
    if (leader) leader->is_retired = false;
    leader_.swap(leader);
  }

 private:
  mutable std::mutex mutex_;
  TrajectoryPtr leader_;
  std::vector<TrajectoryPtr> challengers_;
};

}  // namespace bdpo2
