// What makes one plan better than another. Merge, the pool and the incumbent know nothing else of that.
#pragma once

#include <cstddef>
#include <span>
#include <tuple>
#include <vector>

#include "task/ground_task.h"

namespace bdpo2 {

struct Judgement {
  Cost cost = kInfiniteCost;  // Never negative. Infinite for a plan that is not allowed.
  // What annealing lowers. It is on the cost's scale, but tells plans of one cost apart, and says how far a
  // plan is from being allowed.
  double strain = 0;
};

// A cost that does not add up over a plan's steps. Searches propose plans that are cheap by the steps' own
// costs, and this judges them. Many threads call it at once.
class Objective {
 public:
  virtual ~Objective() = default;

  // The steps apply from the initial state, but need not reach the goal.
  virtual Judgement judge(std::span<const ActionId> plan) const = 0;
  // The least cost of a plan, if the steps of every plan cost at least `least_sum`.
  virtual Cost lower_bound(Cost /*least_sum*/) const { return 0; }
  // The positions of the steps that the cost hangs on, in order. Empty if none matter more than others.
  virtual std::vector<std::size_t> critical_steps(std::span<const ActionId> /*plan*/) const { return {}; }
};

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
  return {task.objective ? task.objective->judge(plan).cost : task.cost_of(plan), plan.size()};
}

}  // namespace bdpo2
