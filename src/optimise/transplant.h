#pragma once

#include <optional>
#include <span>

#include "task/simulator.h"

namespace bdpo2 {

// Carries a replacement over to a plan that it was not found for: takes the actions `removed` out of `plan`
// where they lie closest together, and puts `inserted` there. Empty unless that gives a valid plan.
std::optional<GroundPlan> transplant(std::span<const ActionId> plan, std::span<const ActionId> removed,
                                     std::span<const ActionId> inserted, Simulator& simulator);

}  // namespace bdpo2
