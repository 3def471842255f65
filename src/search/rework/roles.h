// What part each action and fact plays when a plan is reworked. A wrong guess only makes that slower.
//
// A setup only gets things ready for other steps: it walks, changes a tool or starts a server. Setups are
// made anew when they are needed. Any other step is a job, and is there for one fact: its key.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "support/budget.h"
#include "task/ground_task.h"

namespace bdpo2::rework {

// An estimate of a cost.
using Price = float;
// Not constexpr, since clang-tidy 14 takes each use of a constant infinity for a narrowing.
const Price kNever = std::numeric_limits<Price>::infinity();

struct Achiever {
  static constexpr std::uint32_t kAlways = ~std::uint32_t{0};

  ActionId action = kNoAction;
  std::uint32_t effect = kAlways;  // The conditional effect that does it.
};

struct Roles {
  // It takes its memory from the pool of `lasting`, and is empty if that has run out.
  Roles(const GroundTask& ground, const Budget& lasting);

  // A track is a variable that goes from one value to the next, as a vehicle's place does. It has a fact's
  // name.
  Fact track_of(Fact fact) const { return fact < tracks.size() ? tracks[fact] : kNoFact; }
  std::span<const Fact> conditions_of(Achiever achiever) const {
    return achiever.effect == Achiever::kAlways ? std::span<const Fact>()
                                                : task.effects.conditions[achiever.effect];
  }
  bool needs(ActionId action, Fact fact) const {
    return std::ranges::find(task.preconditions[action], fact) != task.preconditions[action].end();
  }
  // The value in which the action leaves the track of its stop.
  Fact end_of(ActionId action) const;
  // Whether it changes the value of its stop's track, though it is there for something else.
  bool shifts(ActionId action) const {
    return end_of(action) != stops[action] && track_of(keys[action]) != track_of(stops[action]);
  }
  // Where it is done.
  Fact spot_of(ActionId action) const { return arrives[action] ? end_of(action) : stops[action]; }

  const GroundTask& task;

  // By action.
  std::vector<Price> prices;  // Never 0, so that fewer steps are better.
  std::vector<Fact> keys;     // kNoFact if it is sure to add nothing that is needed.
  std::vector<bool> is_setup;
  std::vector<Fact> stops;          // The precondition that says where it is done, or kNoFact.
  std::vector<std::int8_t> begins;  // 1 if it leaves more for later jobs to finish, and -1 if less.
  std::vector<bool> arrives;        // It is a job that goes from its stop to where its key is to be had.
  Price mean_price = 1;

  // By fact.
  Rows<Achiever> achievers;
  std::vector<bool>
      is_counted;  // Its achievers are many, and all shift one track. They are in the order of their stops.
  std::vector<Price> floors;             // The least price of an achiever.
  std::vector<std::uint8_t> is_service;  // Setups can make it true.
  std::vector<std::uint8_t> is_private;  // It is a job's key, and no service.
  std::vector<bool> is_errand;           // A goal that a step is a job for reaching.
  std::vector<Fact> tracks;

  Rows<Achiever> raisers;         // By Trend.
  Rows<std::uint32_t> axioms_of;  // By derived fact.

 private:
  void index_achievers();
  void choose_keys(const std::vector<bool>& is_goal);
  void find_tracks();
  std::vector<bool> shared_facts(const std::vector<bool>& is_goal);
  void find_setups(const std::vector<bool>& is_shared);
  void find_services();
  void choose_stops();
  void find_arrivals();
  void sort_achievers();
  void count_half_done();

  std::vector<bool> can_fall_;  // By fact.
  std::vector<bool> has_goal_;  // By track, or by fact that is on none.
  Budget lasting_;
  MemoryClaim claim_{lasting_};
};

}  // namespace bdpo2::rework
