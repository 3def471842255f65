// The moves of the presets.
#pragma once

#include <vector>

#include "optimise/move_kind.h"

namespace bdpo2 {

// The paper's subplanners, and LAMA.
std::vector<Method> paper_methods();
// The paper's algorithm, with its budgets or with short ones.
MoveKind bdpo2_move(std::vector<Method> methods, BanditPolicy policy, bool has_short_budgets);
// The standard preset's moves beside that one.
std::vector<MoveKind> standard_moves();
// Raises the lower bound to the whole task's LM-cut value.
MoveKind bound_move();

// What works on a challenger.
std::vector<MoveKind> descent_moves();
// What looks for a first plan.
std::vector<MoveKind> first_plan_moves(unsigned threads);

}  // namespace bdpo2
