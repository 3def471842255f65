// The blocks that windowing heuristics work on (section 4), and the window that a choice of them makes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "deorder/block_plan.h"
#include "window/step_graph.h"

namespace bdpo2 {

enum class BlockKind {
  basic,     // A unit of the block plan.
  extended,  // A longest chain of units that does not branch (Algorithm 4).
};

// Blocks are numbered in an order that is a valid plan.
class BlockGraph {
 public:
  using Block = std::uint32_t;
  using Marks = std::vector<std::uint8_t>;  // By block.

  BlockGraph(const BlockPlan& plan, BlockKind kind);

  std::size_t size() const { return first_steps_.size(); }
  Block block_of(Step step) const { return block_of_unit_[plan_.unit_of_step[step]]; }
  Step first_step(Block block) const { return first_steps_[block]; }  // The earliest in the input plan.
  std::uint32_t step_count(Block block) const { return step_counts_[block]; }
  const Rows<Block>& predecessors() const { return predecessors_; }
  const Rows<Block>& successors() const { return successors_; }

  // Both include `blocks` themselves.
  Marks ancestors(Marks blocks) const;
  Marks descendants(Marks blocks) const;

  // `chosen` and the blocks ordered between them (Definition 10). Unordered blocks go before the window.
  Window window_around(const Marks& chosen) const;

 private:
  const BlockPlan& plan_;
  std::vector<Block> block_of_unit_;
  std::vector<Step> first_steps_;
  std::vector<std::uint32_t> step_counts_;
  Rows<Block> predecessors_;
  Rows<Block> successors_;
};

// Adds the steps of a unit to a part of a window.
inline void append_unit(std::vector<Step>& part, const BlockPlan& plan, Unit unit) {
  part.insert(part.end(), plan.unit_steps[unit].begin(), plan.unit_steps[unit].end());
}

}  // namespace bdpo2
