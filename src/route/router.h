#pragma once

#include <optional>
#include <string_view>

#include "search/subplanner.h"
#include "task/grounder.h"

namespace bdpo2 {

// A subplanner for the whole plan, which reroutes it. It follows the objective.
struct Router {
  std::string_view shape;
  Subplanner solve;
  bool is_exact = true;  // Otherwise it only proposes, and `rework` makes plans of that.
};

// Empty unless the task, or else its outline, is of deliveries or a tour. What it keeps takes its memory from
// the pool of `lasting`.
std::optional<Router> find_router(const Grounding& grounding, Budget& lasting);

}  // namespace bdpo2
