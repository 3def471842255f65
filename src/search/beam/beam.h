#pragma once

#include "search/beam/beam_style.h"
#include "search/heuristics/learning.h"
#include "search/subplanner.h"

namespace bdpo2 {

// Breadth first, keeping only the most promising states of each layer. Unlike a best-first search it cannot
// drown on a plateau, and its plans get better as it gets wider. It is as wide as the budget allows for a
// plan as long as the known one, or of a guessed length if none is known. It uses all its threads, and proves
// nothing.
void beam_search(Search& search, const BeamStyle& style);
// The same, for one of several searches of a task in one style. Each goes on from what the others have
// learnt.
void beam_search(Search& search, const BeamStyle& style, Learning& learning);

// Functions that build what beams on the task share, and that can run side by side. The first takes longest.
std::vector<std::function<void(Budget&)>> beam_indexers(const GroundTask& task, SharedIndexes& shared);

}  // namespace bdpo2
