#pragma once

#include <cstddef>
#include <stop_token>
#include <string>
#include <vector>

#include "bdpo2/options.h"
#include "bdpo2/task.h"

namespace bdpo2 {

/// Every order of the steps that respects the orderings and keeps each block contiguous is a valid plan.
struct PartialOrder {
  struct Ordering {
    std::size_t before = 0;
    std::size_t after = 0;
    std::vector<std::string> reasons;  ///< Such as "PC (at truck depot)"; see docs/command-line.md.
  };

  std::vector<std::string> steps;  ///< In the order of the plan; the rest refers to them from 0.
  std::vector<std::vector<std::size_t>> blocks;  ///< Any two are nested or disjoint.
  std::vector<Ordering> orderings;
  double flex = 0;  ///< The share of step pairs that may come either way round.
};

/// Removes the orderings that a plan does not need. After a stop, the result is valid but less flexible.
/// Throws Error (invalid_plan) if the plan does not solve its task.
PartialOrder deorder(const Plan& plan, Deordering mode = Deordering::block, const std::stop_token& stop = {});

}  // namespace bdpo2
