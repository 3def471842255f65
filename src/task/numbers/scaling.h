#pragma once

#include <span>

#include "task/numbers/numbers.h"

namespace bdpo2 {

// Counts each fluent in a unit of its own in which it is always whole, such as halves for one that starts at
// 1 and grows by 1.5, if there are such units. Arithmetic then needs no divisions, and a state half the room.
void scale_to_whole(Numbers& numbers, std::span<Fraction> values);

}  // namespace bdpo2
