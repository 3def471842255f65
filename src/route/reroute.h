#pragma once

#include <optional>
#include <span>

#include "route/delivery_model.h"
#include "support/random.h"

namespace bdpo2 {

// Ruin and recreate: takes some cargos out of the schedule and fits them in again, under simulated annealing
// that cools over the budget. The best plan met, if it solves the task.
std::optional<GroundPlan> reroute(const GroundTask& task, const DeliveryModel& model,
                                  std::span<const ActionId> plan, Budget& budget, Random& random);

}  // namespace bdpo2
