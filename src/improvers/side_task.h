// Any plan of a task other than the run's, such as a part of it, found in a round of the run.
#pragma once

#include <cstddef>
#include <optional>

#include "improvers/rounds.h"

namespace bdpo2 {

struct SideLimits {
  std::size_t search_memory = 0;
  // In those of a usual round. Without it the search goes on until it has a plan or a proof.
  std::optional<Ticks> patience = std::nullopt;
};

struct SideOutcome {
  std::optional<pddl::LiftedPlan> plan = std::nullopt;
  RunEnd end = RunEnd::exhausted;  // It is `unsolvable` only by a proof.
  std::size_t actions = 0;         // If the task could be grounded.
};

SideOutcome plan_side_task(const pddl::LiftedTask& task, GroundingOptions options, const SideLimits& limits,
                           Rounds& rounds, Workers& workers);

}  // namespace bdpo2
