#include "search/repair/closeness.h"

#include <algorithm>
#include <utility>

namespace bdpo2 {
namespace {

constexpr Cost kChangesForAnyPlan = 1 << 18;
constexpr Cost kChangesPerOldStep = 4;
// The costs of a plan this many times as dear as the old one still count in full.
constexpr double kCostHeadroom = 16;
// In the place of an old step's cost of 1.
constexpr Cost kNewStepCost = 8;

}  // namespace

void Ledger::count(std::span<const ActionId> plan) {
  surplus_.resize(old_.counts.size());
  std::ranges::transform(old_.counts, surplus_.begin(), [](std::int32_t count) { return -count; });
  changes_ = static_cast<std::int64_t>(old_.steps.size() + old_.lost);
  for (const ActionId action : plan) enter(action, 1);
}

Closeness::Closeness(const GroundTask& task, OldPlan old)
    : old_(std::move(old)),
      most_changes_(kChangesForAnyPlan +
                    kChangesPerOldStep * static_cast<Cost>(old_.steps.size() + old_.lost)),
      per_change_(kMaxCost / (most_changes_ + 2)),
      costs_(task.costs) {
  double typical = 0;
  for (const ActionId action : old_.steps) typical += static_cast<double>(task.cost_in(task.initial, action));
  divisor_ = static_cast<Cost>(kCostHeadroom * typical / static_cast<double>(per_change_)) + 1;
  for (Cost& cost : costs_) cost = std::min(cost / divisor_, per_change_);
  if (task.costs_vary) varying_ = task;
}

void Closeness::reprice(GroundTask& task) const {
  for (ActionId action = 0; action < task.action_count(); ++action)
    task.costs[action] = old_.kinds[action] == kNewKind ? kNewStepCost : 1;
  task.costs_vary = false;
}

Judgement Closeness::judge(std::span<const ActionId> plan) const {
  Ledger ledger(old_);
  Cost cost = 0;
  for (const ActionId action : plan) {
    ledger.enter(action, 1);
    cost = std::min(cost + costs_[action], per_change_);
  }
  if (varying_) cost = varying_->cost_of(plan) / divisor_;
  const Cost value = value_of(static_cast<std::size_t>(ledger.changes()), cost);
  return {value, static_cast<double>(value)};
}

Cost Closeness::value_of(std::size_t changes, Cost cost) const {
  return (std::min(static_cast<Cost>(changes), most_changes_) + 1) * per_change_ +
         std::min(cost, per_change_ - 1);
}

std::size_t Closeness::changes_in(Cost value) const {
  return static_cast<std::size_t>(std::max<Cost>(value / per_change_ - 1, 0));
}

bool Closeness::is_exact(Cost value) const {
  return divisor_ == 1 && cost_part_of(value) < per_change_ - 1 && value / per_change_ <= most_changes_;
}

}  // namespace bdpo2
