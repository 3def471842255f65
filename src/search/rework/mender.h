#pragma once

#include <functional>
#include <vector>

#include "search/rework/ways.h"
#include "search/rework/world.h"
#include "support/random.h"

namespace bdpo2::rework {

// Makes facts true in a world, by the steps that look cheapest and undo the least that is needed soon. It
// does not search, other than along one track, so it is quick and often fails. The world is then left
// halfway.
class Mender {
 public:
  Mender(Ways& ways, World& world, Budget& budget, Random& random);

  // What it would cost to make a fact true.
  Price guess(StateView state, Fact fact, unsigned depth = kGuessDepth) {
    return world_.holds_in(state, fact) ? 0 : guess_false(state, fact, depth);
  }
  Price distance(Fact from, Fact to) { return way(from, to).price; }
  // The cheapest in the world, less `excluded`. It has no action if none is cheaper than kNever.
  Achiever choose(std::span<const Achiever> achievers, ActionId excluded = kNoAction);

  Achiever choose_for(Fact fact);
  Fact value_of(Fact track) const { return ways_.value_in(world_.state(), track); }

  // Whether the action lacks only what setups give.
  bool is_ready(ActionId action) {
    if (is_eager) return true;
    for (const Fact fact : task_.preconditions[action]) {
      if (roles_.is_service[fact] == 0 && !world_.has(fact)) return false;
    }
    return true;
  }

  // Starts on another job, with effort of its own.
  void begin();
  bool make_true(std::span<const Fact> facts, std::span<const Fact> more = {});
  // Makes its conditions true, and takes the step.
  bool perform(Achiever achiever);

  // Lists the actions that come next, the nearest first.
  std::function<void(GroundPlan&)> look_ahead;
  Cost most_cost = kMaxCost;  // Of the world.
  Fact banned = kNoFact;      // It is not made true.
  Price noise = 0;            // The most by which a price is raised at random, as a share of it.
  bool walks_first = false;
  bool is_eager = false;  // It takes jobs for setups.
  Fact debt = kNoFact;    // A comparison that could not be made true, but might have been earlier on.

 private:
  static constexpr unsigned kGuessDepth = 2;

  struct Visit {
    std::uint64_t search = 0;
    Price price = 0;
    Ways::Change arrival{};  // With the value that it came from.
  };
  struct Need {
    std::uint64_t job = 0;
    Price urgency = 0;
  };

  Ways::Way way(Fact from, Fact to) {
    if (!test_bit(used_ways_, to)) charge_for_ways_to(to);
    return ways_.between(from, to, budget_);
  }
  void charge_for_ways_to(Fact to);
  Price guess_false(StateView state, Fact fact, unsigned depth);
  Price guess_all(StateView state, std::span<const Fact> facts, unsigned depth, Price enough);
  Price harm_of(ActionId action);
  bool is_late() const;
  bool achieve(Fact fact);
  bool derive(Fact fact);
  bool raise(Fact comparison);
  bool walk_to(Fact value);
  bool walk_straight(Fact from, Fact to);
  bool find_path(Fact from, Fact to, GroundPlan& path);

  Ways& ways_;
  const Roles& roles_;
  const GroundTask& task_;
  World& world_;
  Budget& budget_;
  Random& random_;

  std::uint64_t job_ = 0;
  std::uint64_t foreseen_job_ = 0;
  Ticks deadline_ = 0;
  std::size_t first_step_ = 0;
  std::vector<Fact> pursued_;         // Innermost last.
  std::vector<std::uint8_t> wanted_;  // By fact: how many of the steps being made ready need it.
  std::vector<Need> needs_;           // By fact.
  GroundPlan ahead_;
  std::vector<Word> used_ways_;
  std::vector<Visit> visits_;  // By a value's number.
  std::uint64_t searches_ = 0;
  std::vector<std::pair<Price, Fact>> queue_;
};

}  // namespace bdpo2::rework
