// The walk is the default preset's search beside the paper's pipeline. All workers stand on one plan, and
// each tries a move from it; any move that costs no more is taken at once.
#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "walk/move_kinds.h"

namespace bdpo2 {

// Thread-safe.
class Walk {
 public:
  struct Arm {
    MoveKind kind;
    std::unique_ptr<Neighbourhood> moves;
  };

  Walk(const Grounding& grounding, std::span<const MoveKind> kinds, Budget& budget);

  std::span<const Arm> arms() const { return arms_; }
  const WindowGrower& grower() const { return grower_; }

  // Where the walk stands. If that does not cost what the best plan does, it moves to the best plan first.
  FootholdPtr foothold(const GroundPlan& best, Cost best_cost);
  // Moves there, unless the walk stands on a cheaper plan.
  void step_to(FootholdPtr next);

 private:
  WindowGrower grower_;
  std::vector<Arm> arms_;
  std::mutex mutex_;
  FootholdPtr foothold_;
};

}  // namespace bdpo2
