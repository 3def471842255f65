#pragma once

#include <memory>

#include "search/beam/beam_style.h"
#include "search/heuristics/pair_weights.h"
#include "search/subplanner.h"

namespace bdpo2 {

// A longer random walk has forgotten where it began, and teaches nothing.
std::size_t longest_walk(const GroundTask& task);

// Not with numbers, nor with so many atoms that their pairs would take much of the memory.
bool can_learn(const GroundTask& task, const Budget& budget);

// Whether the goal seems to say where everything is, so that walks can start from it with no plan.
bool goal_is_a_state(const GroundTask& task);

// What the beams of one style have learnt of how far a task's states are from its goal. Each adds to it
// before it starts, so only one may run at a time.
class Learning {
 public:
  // The weights take their memory from the pool.
  explicit Learning(MemoryPool& memory) : lasting_(kUnlimited, memory) {}

  // Spends half of the search's budget on the style's lesson, on all its threads. `like` has about the steps
  // of the plan that is sought. Returns null if the effort or the memory is too small for the task.
  std::shared_ptr<PairWeights> take_lesson(Search& search, const BeamStyle& style,
                                           std::span<const ActionId> like);

 private:
  std::shared_ptr<PairWeights> weights_for(Search& search, const BeamStyle& style,
                                           std::span<const ActionId> like);

  Budget lasting_;
  std::shared_ptr<PairWeights> weights_;
  float step_cost_ = 1;  // The unit of the weights.
  Ticks spent_ = 0;
};

}  // namespace bdpo2
