// Simplifies a draft until nothing more goes. Dropping the actions that cannot help leaves atoms and
// comparisons that never change, and without those, further actions cannot help.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "task/grounder.h"
#include "task/grounding/database.h"
#include "task/grounding/relevance.h"

namespace bdpo2::grounding {

struct Analysis {
  Rows<AtomId> mutex_groups;
  Relevance relevance;
  std::vector<ActionOrigin> opening;  // The atoms are left as they are after it.
  bool is_relaxed = false;
};

// `steps` are the actions of the given plans.
Analysis simplify_and_analyse(const Database& database, Draft& draft, Atoms& atoms, GroundingAim aim,
                              std::span<const std::uint32_t> steps, Effort& effort);

}  // namespace bdpo2::grounding
