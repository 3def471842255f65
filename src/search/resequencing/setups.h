#pragma once

#include <cstdint>
#include <vector>

#include "support/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

// Much of most plans only sets things up for other steps: it walks, turns a camera or changes a tool. A setup
// action trades one atom of a mutex group for another. It changes nothing else, unless the values have
// shadows: an atom for each, such as "the square is free", that is taken on arrival and given back on
// leaving. A group with setup actions is a setup variable, if they need no other one.
struct Setups {
  using Variable = std::uint32_t;
  static constexpr Variable kNone = ~Variable{0};

  struct Change {
    Fact value;
    ActionId action;
  };
  struct Domain {
    std::uint32_t size = 1;
    bool is_conditional = false;  // Some of its changes need other facts, so the state decides the way.
    bool has_shadows = false;
  };

  // Finds none in a task that is not STRIPS.
  Setups(const GroundTask& task, const Rows<Fact>& mutex_groups, Budget& budget);

  bool is_value(Fact fact) const { return numbers[fact] != 0; }

  Fact nowhere;                     // The value of a variable none of whose atoms holds. No change leaves it.
  std::vector<Domain> domains;      // By variable.
  std::vector<Variable> variables;  // By fact. The negation of a value has its variable too.
  std::vector<std::uint32_t> numbers;  // By fact: its place among its variable's values, from 1.
  std::vector<Fact> shadows;           // By value, or kNoFact.
  bool has_shadows = false;
  std::vector<bool> is_setup;  // By action.
  Rows<Change> leaving;        // By value.
  Rows<Change> arriving;
  Rows<ActionId> achievers;  // By atom that is no value: the actions that add it, but for setups.
};

}  // namespace bdpo2
