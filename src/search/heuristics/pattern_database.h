#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "search/heuristics/variables.h"

namespace bdpo2 {

// For each combination of values of a few variables, the least that it costs to reach the goal if no other
// variable matters (Culberson and Schaeffer, 1998; Edelkamp, 2001). No distance is above the true one.
struct PatternDatabase {
  using Distance = std::uint16_t;
  static constexpr Distance kDeadEnd = 0xffff;
  // While it is built.
  static constexpr std::size_t kBytesPerState = 24;

  // Distances are in multiples of `unit`. If the budget runs out, states that were not reached get the last
  // distance that was, or there are no distances at all. Once it is built, its memory is the caller's to
  // claim.
  PatternDatabase(const GroundTask& task, const Variables& variables, std::vector<Variable> chosen, Cost unit,
                  Budget& budget);

  std::vector<Variable> pattern;
  std::vector<std::uint32_t> strides;  // By place in the pattern.
  std::vector<Distance> distances;     // By the sum of values times strides.
};

}  // namespace bdpo2
