#pragma once

#include <vector>

#include "support/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

// A task without numbers, less some of its actions. It has the same facts and states.
class PrunedTask {
 public:
  PrunedTask(const GroundTask& whole, const std::vector<bool>& is_left_out, Budget& budget);

  const GroundTask& task() const { return task_; }
  GroundPlan in_whole(GroundPlan plan) const;

 private:
  MemoryClaim claim_;
  GroundTask task_;
  std::vector<ActionId> originals_;
};

}  // namespace bdpo2
