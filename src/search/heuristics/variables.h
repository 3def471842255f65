#pragma once

#include <cstdint>
#include <vector>

#include "support/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

using Variable = std::uint32_t;
constexpr Variable kNoVariable = ~Variable{0};

// A STRIPS task's variables, numbered densely. Value 0 is "none of its facts", unless one always holds.
struct Variables {
  Variables(const GroundTask& task, Budget& budget);

  std::size_t size() const { return facts.size(); }
  std::uint32_t value_count(Variable variable) const { return value_of[facts[variable].back()] + 1; }

  std::vector<Variable> variable_of;    // By fact.
  std::vector<std::uint32_t> value_of;  // By fact.
  Rows<Fact> facts;                     // By variable, in the order of their values.
  Rows<ActionId> changers;              // By variable.

 private:
  MemoryClaim claim_;
};

}  // namespace bdpo2
