#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "task/objective.h"
#include "window/round_trips.h"
#include "window/step_graph.h"

namespace bdpo2 {

// Names a step's place from one version of a plan to the next. A new step takes over the id of one that it
// replaces, so two edits are about the same steps if they name the same ids.
using StepId = std::uint64_t;
StepId new_step_id();

struct PlanStep {
  StepId id = 0;
  ActionId action = kNoAction;
  std::uint32_t block = 0;  // Neighbours that share a number other than 0 were last deordered into one block.

  bool operator==(const PlanStep&) const = default;
};
using PlanSteps = std::vector<PlanStep>;

// One version of a plan. It never changes, and its indexes are built once, by the first thread to ask. No
// search is charged with that, as it is chance which comes first.
class Snapshot {
 public:
  Snapshot(const GroundTask& task, PlanSteps steps);
  Snapshot(const GroundTask& task, std::span<const ActionId> plan);

  const GroundTask& task() const { return task_; }
  const PlanSteps& steps() const { return steps_; }
  const GroundPlan& plan() const { return plan_; }
  Step size() const { return static_cast<Step>(plan_.size()); }
  Score score() const { return score_; }
  Cost cost() const { return score_.cost; }
  std::uint64_t version() const { return version_; }  // Later snapshots have higher ones.

  // The plan must solve the task.
  const StepGraph& graph() const;
  const RoundTrips& round_trips() const;
  std::optional<Step> position_of(StepId id) const;
  // Where `step` stands, unless it has gone or another action has taken its place.
  std::optional<Step> find(const PlanStep& step) const;

 private:
  const GroundTask& task_;
  PlanSteps steps_;
  GroundPlan plan_;
  Score score_;
  std::uint64_t version_ = new_step_id();

  mutable std::once_flag graphed_;
  mutable std::optional<StepGraph> graph_;
  mutable std::once_flag blocked_;
  mutable std::optional<RoundTrips> round_trips_;
  mutable std::once_flag hashed_;
  mutable std::vector<Step> positions_;  // A hash table by id, with linear probing.
};
using SnapshotPtr = std::shared_ptr<const Snapshot>;

}  // namespace bdpo2
