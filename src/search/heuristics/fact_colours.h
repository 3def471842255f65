#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "search/heuristics/relaxation.h"

namespace bdpo2 {

// By fact: a hash of its role towards the goal, from a few rounds of colour refinement. Facts that a symmetry
// of the task exchanges get the same colour, and few others do.
std::shared_ptr<const std::vector<std::uint16_t>> colours_of(const Relaxation& relaxation,
                                                             std::span<const Fact> goal, Budget& budget,
                                                             SharedIndexes* shared);

}  // namespace bdpo2
