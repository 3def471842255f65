#pragma once

#include "search/subplanner.h"

namespace bdpo2 {

// A plan that is no dearer and no longer, without the useless steps. If `searches`, it then looks around the
// plan for fewer steps at the same cost.
GroundPlan shortened(const GroundTask& task, GroundPlan plan, bool searches, Budget& budget);

}  // namespace bdpo2
