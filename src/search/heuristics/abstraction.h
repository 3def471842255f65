#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "search/heuristics/variables.h"

namespace bdpo2 {

// A task seen through a few of its variables, the pattern, and run backwards. An abstract state is a number:
// the sum of each variable's value times its stride.
struct Abstraction {
  // Incomplete if the budget is exhausted.
  Abstraction(const GroundTask& task, const Variables& variables, std::span<const Variable> pattern,
              Budget& budget);

  std::uint32_t state_count() const { return strides.back(); }
  // Sets the fact of `regression` for each value of the state, and clears the others.
  void unpack(std::uint32_t state, std::span<Word> values) const;

  // These three are by place in the pattern. The first two have one more entry at the end.
  std::vector<std::uint32_t> strides{1};
  std::vector<Fact> first_values{0};
  std::vector<std::uint32_t> value_counts;

  // Only preconditions and costs. An operator applies to the states that it leads to.
  GroundTask regression;
  std::vector<std::uint32_t> steps_back;  // By operator: what to add to such a state, modulo 2^32.

  MemoryClaim claim;
};

}  // namespace bdpo2
