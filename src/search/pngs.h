#pragma once

#include <span>

#include "search/budget.h"
#include "support/random.h"
#include "task/ground_task.h"

namespace bdpo2 {

// PNGS, but returning its last plan even if that is only as cheap as `known`. It is then often another one.
GroundPlan search_neighbourhood(const GroundTask& task, std::span<const ActionId> known, Budget& budget,
                                Random& random);

}  // namespace bdpo2
