#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "search/claimed_vector.h"
#include "search/monotone_queue.h"
#include "task/ground_task.h"

namespace bdpo2 {

// Much of most plans only sets things up for other steps: it walks, turns a camera or changes a tool. A setup
// action trades one atom for another and changes nothing else. A mutex group with such actions is a
// setup variable, if they need no other one.
struct Setups {
  using Variable = std::uint32_t;
  static constexpr Variable kNone = ~Variable{0};

  struct Change {
    Fact value;
    ActionId action;
  };
  struct Domain {
    Fact initial;
    std::uint32_t size = 1;
    bool is_conditional = false;  // Some of its changes need other facts, so the state decides the way.
  };

  // Finds none in a task that is not STRIPS.
  Setups(const GroundTask& task, const Rows<Fact>& mutex_groups, Budget& budget);

  bool is_value(Fact fact) const { return numbers[fact] != 0; }

  Fact nowhere;                     // The value of a variable none of whose atoms holds. No change leaves it.
  std::vector<Domain> domains;      // By variable.
  std::vector<Variable> variables;  // By fact. The negation of a value has its variable too.
  std::vector<std::uint32_t> numbers;  // By fact: its place among its variable's values, from 1.
  std::vector<bool> is_setup;          // By action.
  Rows<Change> leaving;                // By value.
  Rows<Change> arriving;
  Rows<ActionId> achievers;  // By atom that is no value: the actions that add it and need a setup.
};

// The cheapest ways from one value of a setup variable to another. Each thread needs its own.
class SetupPaths {
 public:
  // Far more than any way costs, and small enough to add up freely.
  static constexpr Cost kNoWay = Cost{1} << 31;

  SetupPaths(const GroundTask& task, const Setups& setups, Budget& budget);

  // As if every change were allowed.
  Cost least_cost(Fact from, Fact to) {
    if (rows_[to] == kNoRow) measure_ways_to(to);
    return distances_[rows_[to] + setups_.numbers[from]];
  }
  // With the facts of `state`, whose own setup values are ignored. kNoWay if that costs more than `limit`.
  // The actions are appended to `plan`, if there is one.
  Cost cost_in(StateView state, Fact from, Fact to, Cost limit, GroundPlan* plan = nullptr);

 private:
  static constexpr std::size_t kNoRow = SIZE_MAX;

  struct Visit {
    std::uint64_t search = 0;
    Cost cost = 0;
    ActionId action = kNoAction;
  };

  void measure_ways_to(Fact to);
  bool is_allowed(StateView state, ActionId action) const;

  const GroundTask& task_;
  const Setups& setups_;
  Budget& budget_;
  std::vector<std::size_t> rows_;  // By value: where the distances to it start.
  ClaimedVector<std::uint32_t> distances_;
  std::vector<Visit> visits_;  // By a value's number.
  std::uint64_t searches_ = 0;
  MonotoneQueue queue_;
};

}  // namespace bdpo2
