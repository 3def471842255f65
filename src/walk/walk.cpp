#include "walk/walk.h"

#include <utility>

namespace bdpo2 {

Walk::Walk(const Grounding& grounding, std::span<const MoveKind> kinds, Budget& budget)
    : grower_(grounding.task) {
  for (const MoveKind& kind : kinds) {
    if (auto moves = kind.make(grounding, budget)) arms_.push_back({kind, std::move(moves)});
  }
}

FootholdPtr Walk::foothold(const GroundPlan& best, Cost best_cost) {
  const std::lock_guard lock(mutex_);
  if (!foothold_ || foothold_->cost != best_cost)
    foothold_ = std::make_shared<const Foothold>(Foothold{best, best_cost});
  return foothold_;
}

void Walk::step_to(FootholdPtr next) {
  const std::lock_guard lock(mutex_);
  if (next->cost <= foothold_->cost) foothold_.swap(next);
}

}  // namespace bdpo2
