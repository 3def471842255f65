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

// A step or a block. Step s is node s, and block b is node b + the number of steps.
using Node = std::uint32_t;

// Why one node must come before another (section 2.2).
enum class ReasonKind : std::uint8_t {
  producer_consumer,  // PC: the first supplies the fact to the second.
  consumer_deleter,   // CD: the first needs the fact and the second deletes it.
  deleter_producer,   // DP: the first deletes the fact and the second supplies it to a later step.
  threat_protection,  // Definition 7: DP, so that their block does not delete the fact.
  input_order,        // No fact: the input's order is kept, without deordering or between stretches.
};

struct Reason {
  ReasonKind kind;
  Fact fact;  // kNoFact for input_order.

  bool operator==(const Reason&) const = default;
};

// Between siblings: two children of one block, or two nodes that are in no block.
struct Ordering {
  Node before;
  Node after;
};

struct BlockPlan {
  GroundPlan actions;  // By step, in the order of the input plan.
  Footprints footprints;
  std::vector<CausalLink> links;  // One for each precondition of each step, and for each goal.

  // Units are numbered in an order that is a valid plan.
  Rows<Step> unit_steps;  // Each row in a valid order.
  std::vector<Unit> unit_of_step;
  Rows<Unit> predecessors;  // Immediate ones: the transitive reduction.
  Rows<Unit> successors;

  std::vector<Node> unit_nodes;     // By unit.
  Rows<Node> block_children;        // At least two, in a valid order. A block comes after those inside it.
  std::vector<Ordering> orderings;  // At every depth, without those that others imply.
  Rows<Reason> reasons;             // By ordering: at least one, sorted.
  double flex = 0;                  // The share of pairs of steps that may come either way round.

  std::size_t node_count() const { return actions.size() + block_children.size(); }
  bool is_step(Node node) const { return node < actions.size(); }
  Node node_of_block(std::size_t block) const { return static_cast<Node>(actions.size() + block); }
  std::span<const Node> children_of(Node block) const { return block_children[block - actions.size()]; }
};

// The steps of a node, in a valid order.
std::vector<Step> steps_of(const BlockPlan& plan, Node node);

}  // namespace bdpo2
