#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "search/monotone_queue.h"
#include "search/relaxation.h"

namespace bdpo2 {

// The weight of a relaxed plan built from the best supporters under h^add (Keyder and Geffner, 2008).
class FfHeuristic {
 public:
  // `weights` is by action, as from action_weights.
  FfHeuristic(const GroundTask& task, const Relaxation& relaxation, std::vector<std::uint32_t> weights,
              Budget& budget);

  // kInfiniteCost proves that the goal is out of reach.
  Cost evaluate(StateView state);

  // Of the last evaluation, in no order.
  std::span<const ActionId> relaxed_plan() const { return relaxed_plan_; }
  // Those of its actions that can do their part at once.
  std::span<const ActionId> preferred() const { return preferred_; }

 private:
  struct Progress {
    std::uint32_t distance;
    std::uint32_t waiting;
  };

  bool explore(StateView state);
  Cost extract(StateView state);

  const GroundTask& task_;
  const Relaxation& relaxation_;
  std::vector<std::uint32_t> weights_;
  Budget& budget_;
  State is_goal_;
  std::vector<Progress> fresh_progress_;
  std::vector<Progress> progress_;
  std::vector<std::uint32_t> distance_;
  std::vector<std::uint32_t> supporter_;
  MonotoneQueue queue_;
  std::vector<Fact> pending_;
  std::vector<std::uint8_t> action_marks_;
  std::vector<ActionId> relaxed_plan_;
  std::vector<ActionId> preferred_;
};

}  // namespace bdpo2
