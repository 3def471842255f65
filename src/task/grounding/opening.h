#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "task/grounding/relevance.h"

namespace bdpo2::grounding {

// A step that every plan has, and that may as well come first and only once: switching on what much of the
// task needs. Nothing else profits from what it makes false, and whatever undoes it does no more than that.
// It is one of the `steps`, and its changes are unconditional.
std::optional<std::uint32_t> find_opening(const Draft& draft, const Atoms& atoms, const Relevance& relevance,
                                          std::span<const std::uint32_t> steps, Effort& effort);

}  // namespace bdpo2::grounding
