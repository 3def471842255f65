#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "search/repair/closeness.h"
#include "support/budget.h"

namespace bdpo2 {

// A lower bound on the changes that are still to come, from the state equation. Whatever their order, the old
// steps that are left must make a fact at least as often as they and the goal use it up. Where they fall
// short, it takes a new step that makes the fact, or dropping one that uses it. The shortfalls of facts that
// no one change can help together add up.
class Shortfall {
 public:
  Shortfall(const GroundTask& task, const OldPlan& old, Budget& budget);

  // `left` is by kind.
  std::size_t evaluate(StateView state, std::span<const std::int32_t> left);
  // If not, the last evaluation still holds after a new step of this action.
  bool may_lessen(ActionId action) const { return action_marks_[action] == evaluation_; }

 private:
  const GroundTask& task_;
  Budget& budget_;
  Rows<ActionId> makers_;  // By basic fact.
  Rows<Fact> made_;        // By kind.
  Rows<Fact> used_up_;
  Rows<StepKind> users_;  // By basic fact.
  std::vector<std::int32_t> supply_;
  std::uint64_t evaluation_ = 0;
  std::vector<std::uint64_t> action_marks_;
  std::vector<std::uint64_t> kind_marks_;
};

}  // namespace bdpo2
