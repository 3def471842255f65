// Grounds a task for the run's best plan, on the run's workers.
#pragma once

#include <optional>

#include "api/best_plan.h"
#include "improvers/rounds.h"
#include "optimise/workers.h"
#include "task/grounder.h"

namespace bdpo2::api {

// `options` need not name plans, units of cost or threads. Both are empty if a stop was requested.
std::optional<Grounding> ground_for(const SearchedTask& task, const BestPlan& best, GroundingOptions options,
                                    Workers& workers);

// Also takes the loops and useless steps out of the best plan, and publishes that. It needs only the plan's
// own steps, so it does not wait for the task to be grounded.
std::optional<Grounding> trim_and_ground(const SearchedTask& task, BestPlan& best,
                                         const GroundingOptions& options, Workers& workers);

// Whether a task other than the run's has a plan. The end is `stopped` at the first one, and `unsolvable`
// only by a proof.
RunEnd search_for_any_plan(const pddl::LiftedTask& task, GroundingOptions options, Rounds& rounds,
                           Workers& workers);

}  // namespace bdpo2::api
