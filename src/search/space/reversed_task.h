#pragma once

#include "task/ground_task.h"

namespace bdpo2 {

// The actions of a STRIPS task run backwards. Where one applies and none of its adds hold, it gives a state
// from which the original action leads back. That is one predecessor of possibly many: the one in which the
// action changes all that it can.
GroundTask reversed(const GroundTask& task);

}  // namespace bdpo2
