#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <stop_token>

#include "bdpo2/options.h"
#include "deorder/block_plan.h"

namespace bdpo2 {

// Block deordering is anytime: when ticks run out or on a stop, it returns the valid block plan that it has.
struct DeorderLimits {
  // Counted work, about a nanosecond each. Only thousands of steps that nest very deeply reach the default.
  std::uint64_t ticks = 4'000'000'000;
  std::stop_token stop;
};

// `plan` must solve `task`.
BlockPlan deorder_plan(const GroundTask& task, std::span<const ActionId> plan, Deordering mode,
                       const DeorderLimits& limits = {});

}  // namespace bdpo2
