#pragma once

#include "search/rework/ways.h"
#include "search/subplanner.h"

namespace bdpo2::rework {

// Anneals the known plan's jobs: their order, who does them, and which are done at all. Each change is judged
// by a replay, so it may alter what later steps cost. It allows any start, and follows the objective.
void anneal(Search& search, Ways& ways);

// Does the known plan's jobs again from the start, the nearest first, and anneals that gently.
void rebuild(Search& search, Ways& ways);

// Makes a plan of steps that may be invalid, by doing their jobs in order, and anneals that gently.
void adopt(Search& search, Ways& ways, std::span<const ActionId> proposal);

}  // namespace bdpo2::rework
