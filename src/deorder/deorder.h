#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <stop_token>

#include "bdpo2/options.h"
#include "deorder/block_plan.h"

namespace bdpo2 {

// Block deordering is anytime: at either limit it returns the valid block plan that it has.
struct DeorderLimits {
  std::uint64_t ticks = std::numeric_limits<std::uint64_t>::max();  // Counted work, about a nanosecond each.
  std::stop_token stop;
};

// `plan` must solve `task`.
BlockPlan deorder_plan(const GroundTask& task, std::span<const ActionId> plan, Deordering mode,
                       const DeorderLimits& limits = {});

}  // namespace bdpo2
