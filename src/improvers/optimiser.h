#pragma once

#include <cstddef>
#include <stop_token>

#include "optimise/outcome.h"
#include "optimise/workers.h"
#include "task/grounder.h"

namespace bdpo2 {

struct Settings;

// `grounding.plan` without its loops and useless steps. It takes time about linear in the plan's length.
Discovery trim(const Grounding& grounding, std::size_t memory, const std::stop_token& stop);

// Improves `grounding.plan`, or without `has_plan` a plan that it finds itself, until `stop` is requested:
// the time limit is the caller's business. `search_memory` is what the run may allocate. `settings` must be
// for as many threads as there are workers.
RunOutcome run_optimiser(const Grounding& grounding, bool has_plan, const Settings& settings,
                         Workers& workers, std::size_t search_memory, const RunListener& listener,
                         const std::stop_token& stop);

}  // namespace bdpo2
