#pragma once

#include <span>

#include "task/grounding/assembly.h"

namespace bdpo2::grounding {

// Gives an assembled task its numbers: the relevant fluents, the `comparisons` that became facts, in that
// order, and the updates. An action whose cost varies gets the least that it can cost.
void assemble_numbers(const Draft& draft, const Relevance& relevance, std::span<const Literal> comparisons,
                      Assembly& assembly, Effort& effort);

}  // namespace bdpo2::grounding
