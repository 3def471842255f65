#pragma once

#include "route/delivery_model.h"

namespace bdpo2 {

// Fills `cargo.transfer_places`.
void rank_transfer_places(const DeliveryModel& model, Cargo& cargo, Budget& budget);

}  // namespace bdpo2
