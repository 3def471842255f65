// The moves of the presets.
#pragma once

#include <vector>

#include "improvers/block_windows.h"

namespace bdpo2 {

// The paper's subplanners, and LAMA.
Methods paper_methods();
// The paper's algorithm, with its budgets or with short ones.
Move bdpo2_move(Methods methods, BlockSettings settings, bool has_short_budgets);
// The same, with some of the searches of the random windows.
Move with_quick_searches(Move bdpo2);
// The standard preset's moves beside that one.
std::vector<Move> standard_moves();
// Raises the lower bound to the whole task's LM-cut value.
Move bound_move();

// What works on a challenger.
std::vector<Move> descent_moves();
// What looks for a first plan.
std::vector<Move> first_plan_moves(unsigned threads);

}  // namespace bdpo2
