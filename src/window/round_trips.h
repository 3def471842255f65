#pragma once

#include <vector>

#include "window/step_order.h"

namespace bdpo2 {

// A round trip is a short run of steps that uses a fact up and gives it back: a hand is filled and emptied, a
// truck leaves its depot and returns. This gives the first step of each, every step that is in none, and the
// plan's length.
std::vector<Step> round_trip_starts(const Footprints& footprints, Fact fact);

// A block deordering in linear time. As blocks, the round trips of one fact are no longer ordered by it, so
// those far apart in the plan can be brought together.
class RoundTrips {
 public:
  // Draws the fact, the more likely the more steps touch it.
  RoundTrips(const StepOrder& steps, Random& random);

  // Its steps are the round trips, and the plan's steps that are in none.
  const StepOrder& order() const { return order_; }
  // A window of `order()`, in the plan's own steps.
  Window unfold(const Window& window) const;

 private:
  std::vector<Step> starts_;  // By block, and one past the last.
  StepOrder order_;
};

}  // namespace bdpo2
