#pragma once

#include <vector>

#include "search/subplanner.h"

namespace bdpo2 {

// A task without numbers, less some of its actions. It has the same facts and states.
class PrunedTask {
 public:
  PrunedTask(const GroundTask& whole, const std::vector<bool>& is_left_out, Budget& budget);

  // In a small share of the budget's memory.
  static bool fits(const GroundTask& whole, const Budget& budget) {
    return whole.bytes() <= budget.memory_available() / 4;
  }

  const GroundTask& task() const { return task_; }
  GroundPlan in_whole(GroundPlan plan) const;
  // Gives `whole` any plan that is found with that much of its effort. Returns whether there is no more to
  // find.
  bool search_briefly(Search& whole, Ticks effort, const Subplanner& subplanner) const;

 private:
  MemoryClaim claim_;
  GroundTask task_;
  std::vector<ActionId> originals_;
};

}  // namespace bdpo2
