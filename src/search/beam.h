#pragma once

#include <optional>
#include <span>

#include "search/beam_style.h"
#include "search/budget.h"
#include "support/random.h"
#include "task/ground_task.h"

namespace bdpo2 {

struct BeamResult {
  std::optional<GroundPlan> plan;  // The cheapest that it met.
  bool had_room = true;            // It dropped no state for lack of time.
  Ticks wanted = 0;  // If it gave up because even the narrowest beam was too slow: what that would take.
};

// Beam search for a plan that costs less than `bound`: breadth first, keeping only the most promising states
// of each layer. Unlike a best-first search it cannot drown on a plateau, and its plans get better as it gets
// wider. It is as wide as the budget allows if the plan is about as long as `like`. It proves nothing.
BeamResult beam_search(const GroundTask& task, const BeamStyle& style, std::span<const ActionId> like,
                       Cost bound, Budget& budget, Random& random);

}  // namespace bdpo2
