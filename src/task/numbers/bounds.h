// Bounds that hold in every reachable state, proved by induction over the actions. A bound that is not a
// number is no bound.
#pragma once

#include <span>

#include "task/numbers/numbers.h"

namespace bdpo2 {

// The least value that the sum can have where it has one, and where the comparisons among `given` hold.
Fraction least_value(const Numbers& numbers, const Sum& sum);
Fraction least_value(const Numbers& numbers, const Sum& sum, const GroundTask& task,
                     std::span<const Fact> given);

// Sets the ranges of `numbers`, whose fluents start at `values` and whose actions are those of `task`.
void find_ranges(Numbers& numbers, std::span<const Fraction> values, const GroundTask& task);

}  // namespace bdpo2
