// The search holds fractions of two machine words. Where a task's numbers need more, as products of printed
// doubles do, it works with numbers on a grid, and only the validator has the exact ones.
#pragma once

#include <cstdint>
#include <vector>

#include "pddl/lifted_task.h"
#include "task/numbers/numbers.h"

namespace bdpo2::grounding {

// Thrown where the ground task cannot hold a number.
struct NumbersDoNotFit {};

// How a ground task holds the numbers of the lifted one.
struct Precision {
  int cost_decimals = 0;
  std::int64_t grid = 0;    // Numbers are multiples of 1/grid, or exact if this is 0.
  bool is_lenient = false;  // "At least" holds a few steps of the grid early, so rounding breaks no such tie.
};

// The grids that suit the size of the task's numbers, the most promising first.
std::vector<std::int64_t> grids_for(const pddl::LiftedTask& task);

// Throws NumbersDoNotFit only without a grid.
Fraction to_fraction(const pddl::Number& number, std::int64_t grid);
pddl::Number to_number(Fraction fraction);

// A sum of the task's own costs in the units of the search. It is rounded up, unless `is_exact`.
Sum in_cost_units(Sum cost, int decimals, bool is_exact);

// Whether exact numbers are so long that many steps of a search would overflow.
bool is_cramped(const GroundTask& task);

}  // namespace bdpo2::grounding
