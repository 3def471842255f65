#pragma once

#include <optional>
#include <vector>

#include "route/delivery_model.h"
#include "search/rework/roles.h"
#include "task/grounder.h"

namespace bdpo2 {

// A STRIPS task with only what a route is about: the commonest kind of goal, where agents are, and what
// limits their loads. Numbers, doors, switches and all else are left out, so its plans have to be mended.
// Facts keep their numbers.
struct Outline {
  // It has the actions that need only side conditions which the grounding's plan meets at some time.
  Outline(const Grounding& grounding, const rework::Roles& roles);

  // Empty if the outline lacks a step that it would need.
  std::optional<GroundPlan> outline_of(std::span<const ActionId> plan) const;
  GroundPlan original_of(std::span<const ActionId> plan) const;
  // Lowers each hold's capacity to what the numbers of the real task allow.
  void limit_loads(const GroundTask& real, DeliveryModel& model) const;

  GroundTask task;
  Rows<Fact> mutex_groups;

 private:
  std::vector<ActionId> originals_;  // By action.
  std::vector<ActionId> outlined_;   // By action of the real task.
  std::vector<bool> is_move_;        // Likewise.
};

}  // namespace bdpo2
