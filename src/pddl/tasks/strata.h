#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

struct NegativeCycle {
  std::size_t rule = 0;
  std::string cause;  // Names the predicates on the cycle.
};

// Gives each derived predicate its lowest stratum, unless one depends on its own negation.
std::optional<NegativeCycle> stratify(LiftedTask& task);

}  // namespace bdpo2::pddl
