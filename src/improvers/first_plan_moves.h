#pragma once

#include <memory>
#include <vector>

#include "improvers/move.h"

namespace bdpo2 {

class Nearness;

// As `first_plan_moves(threads)`, and the searches note in `nearness` how far they get.
std::vector<Move> first_plan_moves(unsigned threads, std::shared_ptr<Nearness> nearness);

}  // namespace bdpo2
