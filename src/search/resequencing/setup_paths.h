#pragma once

#include <cstdint>
#include <vector>

#include "search/resequencing/setups.h"
#include "search/space/lazy_rows.h"
#include "search/space/monotone_queue.h"

namespace bdpo2 {

// Small enough for a table and to add up freely. A way that costs as much is not used.
constexpr Cost kNoWay = Cost{1} << 31;

// What it costs to get from one value of a setup variable to another, if every change is allowed. The ways to
// a value are measured on first use, and kept for the run. No search is charged with that, as it is chance
// which comes first. Thread-safe.
class SetupDistances {
 public:
  // The table takes its memory from the pool of `lasting`. Once it has had its share, no way leads to a value
  // that is not in it.
  SetupDistances(const GroundTask& task, const Setups& setups, const Budget& lasting);

  Cost between(Fact from, Fact to) {
    const std::uint32_t* row = rows_[to];
    if (row == nullptr) row = measure_ways_to(to);
    return row != nullptr ? row[setups.numbers[from]] : kNoWay;
  }

  const Setups& setups;

 private:
  const std::uint32_t* measure_ways_to(Fact to);

  const GroundTask& task_;
  LazyRows<std::uint32_t> rows_;  // By value.
};

// The cheapest ways that are open in a state. Each thread needs its own.
class SetupPaths {
 public:
  SetupPaths(const GroundTask& task, SetupDistances& distances, Budget& budget);

  Cost least_cost(Fact from, Fact to) { return distances_.between(from, to); }
  // With the facts of `state`, whose own setup values are ignored. kNoWay if that costs more than `limit`.
  // The actions are appended to `plan`, if there is one.
  Cost cost_in(StateView state, Fact from, Fact to, Cost limit, GroundPlan* plan = nullptr);

 private:
  struct Visit {
    std::uint64_t search = 0;
    Cost cost = 0;
    Setups::Change arrival{};  // With the value that it came from.
  };

  bool is_allowed(StateView state, ActionId action) const;

  const GroundTask& task_;
  const Setups& setups_;
  SetupDistances& distances_;
  Budget& budget_;
  std::vector<Visit> visits_;  // By a value's number.
  std::uint64_t searches_ = 0;
  MonotoneQueue queue_;
};

}  // namespace bdpo2
