// Resources that cannot run out. A fluent that no step lowers by more than 2 for each unit of its cost has
// fallen by at most 200 in a plan that costs 100.
#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "task/grounding/relevance.h"

namespace bdpo2::grounding {

// What the plans that matter do not pass.
struct Horizon {
  std::optional<Cost> cost;
  std::optional<std::size_t> steps;
};

// The most that these actions can cost together, if that is known.
std::optional<Cost> most_cost_of(const Draft& draft, std::span<const std::uint32_t> steps);

// Turns the comparisons that keep their value within the horizon into atoms that never change. Returns
// whether there were any. With `relevance`, only its actions count and only wanted comparisons do. A horizon
// of steps needs it, and then rules out no wanted literal: the task can only get easier.
bool settle_comparisons(const Draft& draft, Atoms& atoms, const Relevance* relevance, Horizon horizon,
                        Effort& effort);

}  // namespace bdpo2::grounding
