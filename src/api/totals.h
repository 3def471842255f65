// Enters what the engine counts into a run's statistics.
#pragma once

#include "bdpo2/optimise.h"
#include "optimise/outcome.h"

namespace bdpo2::api {

// All but the lower bound.
void enter_progress(const RunProgress& progress, Statistics& statistics);
// The rest. `seconds` have passed since the set-up.
void enter_totals(const RunOutcome& outcome, double seconds, Statistics& statistics);

}  // namespace bdpo2::api
