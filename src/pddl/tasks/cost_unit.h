#pragma once

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

struct CostUnit {
  int decimals = 0;
  bool is_exact = true;  // No action's cost can have more decimals.
};

// An estimate, without its sign, of the largest value that a cost expression has at the start.
double largest_cost(const LiftedTask& task);

// The coarsest power of ten that counts the costs of all the task's actions exactly, unless that would leave
// too little room for the cost of a plan.
CostUnit choose_cost_unit(const LiftedTask& task);

// The decimals in which to search for a plan that costs less than `bound`. Where costs are rounded they may
// be more than the task's own, which an action that no good plan has can make too few.
int cost_decimals_below(const LiftedTask& task, const Number& bound);

}  // namespace bdpo2::pddl
