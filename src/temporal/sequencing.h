// Turns a timed plan into a sequence, in which most steps are one item.
#pragma once

#include <vector>

#include "pddl/timed/point_replay.h"
#include "temporal/roles.h"

namespace bdpo2::temporal {

struct Sequence {
  std::vector<pddl::Point> points;  // A step that is not split has only its start here.
  std::vector<bool> is_split;       // By step.
  // By step: others must come between its start and its end, though it is not split.
  std::vector<bool> is_entangled;
};

// It keeps each ordering that the plan needs, as far as no step is entangled, and otherwise follows the
// times. The plan need not be valid. If it has no times, its order is kept.
Sequence sequence_of(const pddl::TimedTask& task, const Roles& roles, const pddl::TimedPlan& plan,
                     std::vector<bool> is_split);

}  // namespace bdpo2::temporal
