// Grounds a task for the run's best plan, on the run's workers.
#pragma once

#include <optional>

#include "api/best_plan.h"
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

}  // namespace bdpo2::api
