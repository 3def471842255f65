#pragma once

#include <string>

#include "bdpo2/task.h"

namespace bdpo2::report {

// A section of HTML on how two valid plans differ: by action, by object and step by step. A step that has
// only moved is no change, since deordering moves most.
std::string plan_changes(const Plan& before, const Plan& after);

}  // namespace bdpo2::report
