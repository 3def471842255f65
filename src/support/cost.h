#pragma once

#include <cstdint>
#include <string>

namespace bdpo2 {

// Costs are exact: a task with decimal costs counts in units of 10^-decimals.
using Cost = std::int64_t;

// No action and no plan may cost more, so a sum of a few costs cannot overflow.
constexpr Cost kMaxCost = 1'000'000'000'000'000'000;
constexpr Cost kInfiniteCost = 2 * kMaxCost;

// 1250 with two decimals is "12.5".
std::string format_cost(Cost cost, int decimals);

}  // namespace bdpo2
