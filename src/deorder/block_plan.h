// A block decomposed partially ordered plan (section 2.4). A block is a set of steps that no other step may
// interrupt; any two blocks are nested or disjoint. Every order of the steps that respects the orderings and
// keeps each block together is a valid plan. Immutable once built.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "task/footprints.h"
#include "task/ground_task.h"

namespace bdpo2 {

constexpr Step kInitialStep = std::numeric_limits<Step>::max() - 1;
constexpr Step kGoalStep = std::numeric_limits<Step>::max();

struct CausalLink {
  Step producer;  // May be kInitialStep.
  Fact fact;
  Step consumer;  // May be kGoalStep.
};

// An outermost block, or a step that is in none: the paper's basic block.
using Unit = std::uint32_t;

struct BlockPlan {
  GroundPlan actions;  // By step, in the order of the input plan.
  Footprints footprints;
  std::vector<CausalLink> links;  // One for each precondition of each step, and for each goal.

  // Units are numbered in an order that is a valid plan.
  Rows<Step> unit_steps;  // Each row in a valid order.
  std::vector<Unit> unit_of_step;
  Rows<Unit> predecessors;  // Immediate ones: the transitive reduction.
  Rows<Unit> successors;
};

}  // namespace bdpo2
