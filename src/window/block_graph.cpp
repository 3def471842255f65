#include "window/block_graph.h"

#include <algorithm>

namespace bdpo2 {

BlockGraph::BlockGraph(const BlockPlan& plan, BlockKind kind) : plan_(plan) {
  for (Unit unit = 0; unit < plan.unit_steps.size(); ++unit) {
    const auto before = plan.predecessors[unit];
    const bool continues_chain =
        kind == BlockKind::extended && before.size() == 1 && plan.successors[before[0]].size() == 1;
    const Block block = continues_chain ? block_of_unit_[before[0]] : static_cast<Block>(size());
    if (!continues_chain) {
      for (const Unit other : before) predecessors_.push(block_of_unit_[other]);
      predecessors_.close_row();
      first_steps_.push_back(kGoalStep);
      step_counts_.push_back(0);
    }
    block_of_unit_.push_back(block);
    for (const Step step : plan.unit_steps[unit]) {
      first_steps_[block] = std::min(first_steps_[block], step);
      ++step_counts_[block];
    }
  }
  successors_ = inverted(predecessors_, size());
}

BlockGraph::Marks BlockGraph::ancestors(Marks blocks) const {
  for (std::size_t block = size(); block-- > 0;) {
    if (blocks[block] == 0) continue;
    for (const Block other : predecessors_[block]) blocks[other] = 1;
  }
  return blocks;
}

BlockGraph::Marks BlockGraph::descendants(Marks blocks) const {
  for (std::size_t block = 0; block < size(); ++block) {
    if (blocks[block] == 0) continue;
    for (const Block other : successors_[block]) blocks[other] = 1;
  }
  return blocks;
}

Window BlockGraph::window_around(const Marks& chosen) const {
  const Marks earlier = ancestors(chosen);
  const Marks later = descendants(chosen);
  Window window;
  for (Unit unit = 0; unit < block_of_unit_.size(); ++unit) {
    const Block block = block_of_unit_[unit];
    append_unit(later[block] == 0     ? window.before
                : earlier[block] != 0 ? window.inside
                                      : window.after,
                plan_, unit);
  }
  return window;
}

}  // namespace bdpo2
