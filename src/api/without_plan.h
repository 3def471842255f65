// Why a run has ended with no plan.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "bdpo2/optimise.h"
#include "support/no_plan.h"
#include "task/ground_task.h"

namespace bdpo2::api {

EndedWithoutPlan ended_without_plan(Ending ending, const std::string& how_near, bool is_timed);

// `proof` is about the sequences of a timed task, and so proves nothing of the task itself.
EndedWithoutPlan no_sequence(const Unsolvable& proof);

// `proof` is about the task that is left after the kept steps.
Unsolvable dead_end_after(std::size_t kept, const Unsolvable& proof);

// A search drops the paths that cost more than kMaxCost, and none has more steps than it has expansions.
// Throws Error (bad_input) if that may be why it found nothing.
void refuse_costs_past_limit(const GroundTask& task, std::uint64_t expansions, int cost_decimals);

}  // namespace bdpo2::api
