#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "deorder/block_plan.h"

namespace bdpo2 {

// A split of a block plan's units such that before, inside, after, each in this order, is a valid plan
// (Definition 8).
struct Window {
  std::vector<Unit> before;
  std::vector<Unit> inside;
  std::vector<Unit> after;
};

// Actions that solve the window's subproblem (Definition 9).
struct Replacement {
  Window window;
  GroundPlan actions;
};

struct Merged {
  GroundPlan plan;
  std::vector<std::size_t> used;  // The replacements that went in.
};

// Algorithm 3. Windows may overlap. The plan is valid and saves at least what the best replacement does.
Merged merge(const GroundTask& task, const BlockPlan& plan, std::span<const Replacement> replacements);

}  // namespace bdpo2
