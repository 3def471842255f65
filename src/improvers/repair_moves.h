// The moves of a run that has an old plan to mend, or to stay close to.
#pragma once

#include <memory>

#include "improvers/settings.h"
#include "search/repair/closeness.h"

namespace bdpo2 {

// The old plan guides the search for a first plan, beside those that plan anew. If one of those is quicker,
// or a valid plan was given too, the mended plan challenges that.
void add_mending_moves(Settings& settings, const GroundTask& task,
                       const std::shared_ptr<const Closeness>& closeness);

// For a task whose objective is `closeness`. It takes out the moves that could only lower the cost.
void add_closest_moves(Settings& settings, const GroundTask& task,
                       const std::shared_ptr<const Closeness>& closeness);

}  // namespace bdpo2
