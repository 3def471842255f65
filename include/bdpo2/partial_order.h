#pragma once

#include <cstddef>
#include <stop_token>
#include <string>
#include <vector>

#include "bdpo2/options.h"
#include "bdpo2/task.h"

namespace bdpo2 {

/// Every order of the steps that respects the orderings and keeps each block contiguous is a valid plan.
/// A timed plan has no blocks, and its orderings are between the starts and ends of steps.
struct PartialOrder {
  struct Ordering {
    std::size_t before = 0;
    std::size_t after = 0;
    std::vector<std::string> reasons;  ///< Such as "PC (at truck depot)"; see docs/command-line.md.
    // Only in a timed plan: which points it orders, and how far they must be apart.
    bool from_end = false;
    bool to_end = false;
    PlanCost gap = {};
  };

  /// Without times a step lasts as long as it costs, and waits for all that step-wise deordering puts before
  /// it.
  struct Timing {
    PlanCost earliest_start;
    PlanCost duration;
    PlanCost slack;  ///< By how much it can start later within the makespan. 0 on a critical path.
  };

  std::vector<std::string> steps;  ///< In the order of the plan; the rest refers to them from 0.
  std::vector<std::vector<std::size_t>> blocks;  ///< Any two are nested or disjoint.
  std::vector<Ordering> orderings;
  double flex = 0;                    ///< The share of step pairs that may come either way round.
  std::vector<Timing> schedule = {};  ///< By step.
  PlanCost makespan = {};             ///< With every step at its earliest start.
  bool is_timed = false;
};

/// Removes the orderings that a plan does not need. After a stop, the result is valid but less flexible.
/// Throws Error (invalid_plan) if the plan does not solve its task.
PartialOrder deorder(const Plan& plan, Deordering mode = Deordering::block, const std::stop_token& stop = {});

}  // namespace bdpo2
