// A first plan for a task too large to ground: a few goals at a time, each time on the actions over the
// objects around them.
#pragma once

#include <cstddef>
#include <optional>

#include "improvers/rounds.h"

namespace bdpo2 {

struct PartsOutcome {
  std::optional<pddl::LiftedPlan> plan;
  std::size_t goals = 0;
  std::size_t most_met = 0;  // Of those, at one time.
  bool met_work_limit = false;
};

// Each part is a round. It gives up once it has been stuck a few times, and proves nothing.
PartsOutcome plan_in_parts(const pddl::LiftedTask& task, GroundingOptions options, Rounds& rounds,
                           Workers& workers);

}  // namespace bdpo2
