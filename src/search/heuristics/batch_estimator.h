#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "search/heuristics/lane_sweep.h"

namespace bdpo2 {

// The FF heuristic as a beam asks for it: for up to kLanes states at a time.
class BatchEstimator {
 public:
  struct Estimate {
    bool dead_end = false;
    std::uint32_t relaxed_plan = 0;  // Its weight.
    std::uint32_t distance_sum = 0;  // h^add.
    std::uint32_t goals_left = 0;
    std::uint32_t nearest_goal = 0;  // The distance to the nearest goal that is false.
  };

  // A fact that is false, and that the relaxed plan achieves, in some lanes. In a numeric task it may also be
  // the `subgoal_of` a trend that the plan pursues.
  struct Subgoal {
    Fact fact;
    LaneMask lanes;
  };

  virtual ~BatchEstimator() = default;

  // `states` holds from one to kLanes states, end to end. The results last until the next call.
  // A focused relaxed plan is for the nearest goals only.
  virtual std::span<const Estimate> evaluate(std::span<const Word> states, std::size_t count,
                                             bool focused = false) = 0;
  // Of the last batch: a digest of which kinds of fact are how far. Symmetric states share it.
  virtual std::array<std::uint32_t, kLanes> shapes() const = 0;
  virtual std::span<const Subgoal> subgoals() const = 0;
};

}  // namespace bdpo2
