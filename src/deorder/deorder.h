#pragma once

#include <span>
#include <stop_token>

#include "bdpo2/options.h"
#include "deorder/block_plan.h"
#include "support/budget.h"

namespace bdpo2 {

// `plan` must solve `task`. Block deordering is anytime: once the budget is exhausted, it returns the valid
// block plan that it has.
BlockPlan deorder_plan(const GroundTask& task, std::span<const ActionId> plan, Deordering mode,
                       Budget& budget);

// The same, with a budget that only thousands of steps which nest very deeply can use up.
inline BlockPlan deorder_plan(const GroundTask& task, std::span<const ActionId> plan, Deordering mode,
                              const std::stop_token& stop = {}) {
  MemoryPool none(0);
  Budget budget(4 * kTicksPerSecond, none, stop);
  return deorder_plan(task, plan, mode, budget);
}

}  // namespace bdpo2
