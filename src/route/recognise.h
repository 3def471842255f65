#pragma once

#include <optional>

#include "route/delivery_model.h"

namespace bdpo2 {

// Empty if the task has another shape, is too large for tables of distances, or the budget was stopped.
std::optional<DeliveryModel> recognise_deliveries(const GroundTask& task, const Rows<Fact>& mutex_groups,
                                                  Budget& budget);

}  // namespace bdpo2
