// Moves that work on the whole plan.
#pragma once

#include <memory>

#include "task/grounder.h"
#include "walk/neighbourhood.h"

namespace bdpo2 {

// PNGS, which starts with action elimination.
std::unique_ptr<Neighbourhood> make_pngs_moves();

// LAMA, whose open list gets it out of the dead ends in which a beam dies.
std::unique_ptr<Neighbourhood> make_lama_moves();

// Another order of the plan's blocks, in which other steps are neighbours and some may be of no use.
std::unique_ptr<Neighbourhood> make_shuffle_moves();

// A*, which ends the run on a small task and raises the lower bound on a large one.
std::unique_ptr<Neighbourhood> make_astar_moves();

// New routes. Null unless the task is about carrying things around, or is a tour.
std::unique_ptr<Neighbourhood> make_route_moves(const Grounding& grounding, Budget& budget);

}  // namespace bdpo2
