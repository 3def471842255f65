// Planning as satisfiability (Kautz and Selman, 1992), on CaDiCaL.
#pragma once

#include <cstddef>
#include <optional>

#include "search/sat/step_encoding.h"
#include "search/subplanner.h"

namespace bdpo2 {

struct HorizonResult {
  std::optional<GroundPlan> plan;
  bool is_refuted = false;  // No plan fits in so few steps.
};

// Asks for a plan of at most `horizon` steps of the encoding. The formula's memory comes from the budget.
HorizonResult solve_horizon(const GroundTask& task, const StepEncoding& encoding, std::size_t horizon,
                            Ticks effort, Budget& budget, Random& random);

// Tries several horizons in turn, with more effort each time round. It stops at its first plan, and proves
// nothing. If no formula that is left to try fits, it wants unlimited effort.
void plan_by_satisfiability(Search& search, const FirstPlanAids& aids = {});

}  // namespace bdpo2
