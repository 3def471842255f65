// What makes one plan better than another. Merge, the pool and the incumbent know nothing else of that.
#pragma once

#include <cstddef>
#include <span>
#include <tuple>

#include "task/ground_task.h"

namespace bdpo2 {

// Lower is better. Searches lower the cost, and plans of equal cost stand in for each other while they do.
// Of those, the shortest is the one to show: somebody has to carry out the steps that cost nothing.
struct Score {
  Cost cost = kInfiniteCost;
  std::size_t steps = 0;

  bool operator<(const Score& other) const {
    return std::tie(cost, steps) < std::tie(other.cost, other.steps);
  }
  bool operator>=(const Score& other) const { return !(*this < other); }
};

inline Score score_of(const GroundTask& task, std::span<const ActionId> plan) {
  return {task.cost_of(plan), plan.size()};
}

}  // namespace bdpo2
