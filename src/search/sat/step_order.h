// Which actions can get in each other's way within one step of a formula.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "support/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

// All actions. As far as cycles allow, one that needs a fact comes before one that deletes
// it, so that a truck can be loaded and leave in one step.
std::vector<ActionId> step_order(const GroundTask& task, Budget& budget);

// For each derived fact, the basic facts on which it depends. Empty if one depends on itself, or the lists
// have more than `most` items together.
std::optional<std::vector<std::vector<Fact>>> basic_sources(const GroundTask& task, std::size_t most,
                                                            Budget& budget);

}  // namespace bdpo2
