#pragma once

#include "search/resequencing/setups.h"
#include "search/subplanner.h"

namespace bdpo2 {

// A job cannot go to a machine that the plan never gets ready, and getting it ready pays only after many
// have. This draws another way of doing one of the known plan's steps, and returns the jobs that must come
// first, without their setups. Often there are none. They need not apply.
GroundPlan draw_preparation(Search& search, const Setups& setups);

}  // namespace bdpo2
