#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <mutex>
#include <vector>

#include "task/ground_task.h"

namespace bdpo2 {

// How near the searches for a first plan have come, for a run that ends with none. Thread-safe. No search
// reads it, so it cannot make a run differ from the last.
class Nearness {
 public:
  void note(const GroundTask& task, StateView state) {
    const auto is_unmet = [&](Fact goal) { return !test_bit(state, goal); };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(task.goal, is_unmet));
    if (count >= fewest_unmet_.load(std::memory_order_relaxed)) return;
    const std::lock_guard lock(mutex_);
    if (count >= fewest_unmet_) return;
    fewest_unmet_ = count;
    unmet_.clear();
    for (const Fact goal : task.goal) {
      if (is_unmet(goal)) unmet_.push_back(goal);
    }
  }
  void note_lack_of_memory() { ++memory_failures_; }

  // The goals that are false in the nearest state. Empty if no search has begun.
  std::vector<Fact> unmet() const {
    const std::lock_guard lock(mutex_);
    return unmet_;
  }
  std::size_t memory_failures() const { return memory_failures_; }

 private:
  mutable std::mutex mutex_;
  std::atomic<std::size_t> fewest_unmet_ = SIZE_MAX;
  std::atomic<std::size_t> memory_failures_ = 0;
  std::vector<Fact> unmet_;
};

}  // namespace bdpo2
