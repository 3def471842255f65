#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "search/heuristics/pattern_database.h"
#include "search/subplanner.h"

namespace bdpo2 {

// A pattern database for each goal that is false at the start, as large as the effort allows. Each pattern is
// the goal's variable and a random choice of those that it depends on most. Only for STRIPS tasks.
class PatternCollection {
 public:
  struct Estimate {
    double cost = 0;  // The sum of the distances, scaled so that the initial state's is the expected cost.
    Cost least = 0;   // No plan from the state costs less.
  };

  // Estimates states for one thread. That is cheap if each is much like the one before.
  class Reader {
   public:
    Reader(const PatternCollection& patterns, Budget& budget);
    // None for a dead end.
    std::optional<Estimate> read(StateView state);

   private:
    const PatternCollection& patterns_;
    Budget& budget_;
    State last_;
    std::vector<std::uint32_t> indices_;  // These two are by database.
    std::vector<PatternDatabase::Distance> distances_;
    std::vector<std::uint32_t> changed_;
    std::uint64_t sum_ = 0;
    std::size_t dead_ends_ = 0;
  };

  // Spends about `effort` of the search's budget, on all its threads, and proves what bound it can. If that
  // is too little even for the smallest patterns, it sets `search.wanted`.
  PatternCollection(Search& search, Cost expected_cost, Ticks effort);

 private:
  using Pattern = std::vector<Variable>;
  struct Entry {
    std::uint32_t database;
    std::uint32_t offset;
  };

  std::vector<Variable> uncovered_goals(const GroundTask& task, const Variables& variables, Budget& budget,
                                        Random& random) const;
  void cover_false_goals(Search& search, const Variables& variables, std::span<const Variable> seeds,
                         Ticks effort);
  // With at most `most` databases.
  void cover_true_goals(Search& search, const Variables& variables, std::size_t most, Ticks effort);
  // Of a database that gets `effort`, when `at_once` are being built and `in_all` have to fit in memory.
  double most_states(const Budget& budget, Ticks effort, std::size_t at_once, std::size_t in_all) const;
  // One strand builds each. What they cost is counted from `start`, before they were chosen.
  void build(Search& search, const Variables& variables, std::span<const Pattern> patterns, Ticks most_each,
             Ticks start);
  void keep(std::unique_ptr<PatternDatabase> database, const Variables& variables, Budget& budget);

  std::size_t words_;
  Cost unit_;
  double ticks_per_state_;  // What building has lately cost.
  bool is_cost_known_ = false;
  double scale_ = 1;
  MemoryClaim claim_;  // One for all tables, since each claim has a least size.
  std::size_t bytes_ = 0;
  std::vector<std::unique_ptr<PatternDatabase>> databases_;
  Rows<Entry> entries_;  // By fact.
};

}  // namespace bdpo2
