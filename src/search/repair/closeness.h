#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "task/objective.h"

namespace bdpo2 {

// Steps are of one kind if they are written alike. The old plan's kinds are numbered from 0.
using StepKind = std::uint32_t;
constexpr StepKind kNewKind = ~StepKind{0};

// A plan that need not be valid, in the terms of a ground task.
struct OldPlan {
  GroundPlan steps;                  // Those that the ground task has, in their order.
  std::size_t lost = 0;              // How many it lacks.
  std::vector<StepKind> kinds;       // By action.
  std::vector<std::int32_t> counts;  // By kind, in `steps`.
};

// How many more steps of each kind a plan has than the old one, and what that comes to.
class Ledger {
 public:
  // Of the empty plan.
  explicit Ledger(const OldPlan& old) : old_(old) { count({}); }

  void count(std::span<const ActionId> plan);
  std::int64_t changes() const { return changes_; }
  // By how much the changes would rise. `sign` is 1 to add a step, and -1 to drop one.
  int effect_of(ActionId action, int sign) const {
    const StepKind kind = old_.kinds[action];
    return kind == kNewKind ? sign : surplus_[kind] * sign >= 0 ? 1 : -1;
  }
  void enter(ActionId action, int sign) {
    changes_ += effect_of(action, sign);
    if (old_.kinds[action] != kNewKind) surplus_[old_.kinds[action]] += sign;
  }

 private:
  const OldPlan& old_;
  std::vector<std::int32_t> surplus_;
  std::int64_t changes_ = 0;
};

// The fewest changes to the old plan first, and the least cost second, as one number. Changes are the size of
// the symmetric difference of the two plans' multisets of steps.
class Closeness final : public Objective {
 public:
  // `task` still has its own costs.
  Closeness(const GroundTask& task, OldPlan old);

  // Gives the task costs that stand in for this objective. They add up to less than any plan's value.
  void reprice(GroundTask& task) const;

  Judgement judge(std::span<const ActionId> plan) const override;
  Cost lower_bound(Cost least_sum) const override { return least_sum; }

  const OldPlan& old() const { return old_; }
  // The task's own costs, made smaller if they would leave no room for the changes.
  Cost least_cost(ActionId action) const { return costs_[action]; }
  Cost cost_in(StateView state, ActionId action) const {
    return varying_ ? varying_->cost_in(state, action) / divisor_ : costs_[action];
  }

  Cost value_of(std::size_t changes, Cost cost) const;
  // No plan of this value or more has fewer.
  std::size_t changes_in(Cost value) const;
  Cost cost_part_of(Cost value) const { return value % per_change_; }
  // Whether a plan of this value is the best if none has a lower one.
  bool is_exact(Cost value) const;

 private:
  OldPlan old_;
  Cost most_changes_;  // More count as this many.
  Cost per_change_;
  Cost divisor_ = 1;
  std::vector<Cost> costs_;
  std::optional<GroundTask> varying_;  // The task as it was, if its costs depend on the state.
};

}  // namespace bdpo2
