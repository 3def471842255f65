#include "window/snapshot.h"

#include <atomic>
#include <bit>
#include <numeric>
#include <utility>

#include "support/random.h"

namespace bdpo2 {
namespace {

constexpr Step kFreeSlot = ~Step{0};

PlanSteps new_steps(std::span<const ActionId> plan) {
  PlanSteps steps;
  steps.reserve(plan.size());
  for (const ActionId action : plan) steps.push_back({new_step_id(), action});
  return steps;
}

}  // namespace

StepId new_step_id() {
  static std::atomic<StepId> last = 0;
  return ++last;
}

Snapshot::Snapshot(const GroundTask& task, PlanSteps steps) : task_(task), steps_(std::move(steps)) {
  plan_.reserve(steps_.size());
  for (const PlanStep& step : steps_) plan_.push_back(step.action);
  score_ = score_of(task, plan_);
}

Snapshot::Snapshot(const GroundTask& task, std::span<const ActionId> plan)
    : Snapshot(task, new_steps(plan)) {}

const StepGraph& Snapshot::graph() const {
  std::call_once(graphed_, [&] { graph_.emplace(task_, plan_); });
  return *graph_;
}

const RoundTrips& Snapshot::round_trips() const {
  std::call_once(blocked_, [&] {
    Random random(std::accumulate(plan_.begin(), plan_.end(), std::uint64_t{0},
                                  [](std::uint64_t hash, ActionId action) { return mix(hash + action); }));
    round_trips_.emplace(graph(), random);
  });
  return *round_trips_;
}

std::optional<Step> Snapshot::position_of(StepId id) const {
  const auto slot_of = [&](StepId wanted) {
    const std::size_t mask = positions_.size() - 1;
    std::size_t slot = mix(wanted) & mask;
    while (positions_[slot] != kFreeSlot && steps_[positions_[slot]].id != wanted) slot = (slot + 1) & mask;
    return slot;
  };
  std::call_once(hashed_, [&] {
    positions_.assign(std::bit_ceil(2 * steps_.size() + 1), kFreeSlot);
    for (Step step = 0; step < size(); ++step) positions_[slot_of(steps_[step].id)] = step;
  });
  const Step position = positions_[slot_of(id)];
  return position == kFreeSlot ? std::nullopt : std::optional(position);
}

std::optional<Step> Snapshot::find(const PlanStep& step) const {
  const std::optional<Step> position = position_of(step.id);
  return position && plan_[*position] == step.action ? position : std::nullopt;
}

}  // namespace bdpo2
