#include "search/rework/roles.h"

#include <algorithm>
#include <array>
#include <tuple>

#include "support/random.h"
#include "task/numbers/numbers.h"

namespace bdpo2::rework {
namespace {

constexpr std::size_t kLeastTrackValues = 3;
// A fact is shared if it serves actions with this many keys. A goal's variable has to serve more.
constexpr std::size_t kLeastServed = 2;
constexpr std::size_t kLeastServedByGoal = 4;
constexpr std::size_t kLeastCounted = 12;
constexpr Price kFreeStepShare = 1e-3F;

bool deletes(const GroundTask& task, ActionId action, Fact fact) {
  return std::ranges::binary_search(task.deletes[action], fact);
}

}  // namespace

Roles::Roles(const GroundTask& ground, const Budget& lasting) : task(ground), lasting_(lasting) {
  constexpr std::size_t kBytesPerFact = 64;
  if (!claim_.cover(task.bytes() + kBytesPerFact * task.fact_count)) return;
  double total = 0;
  for (ActionId action = 0; action < task.action_count(); ++action)
    total += prices.emplace_back(static_cast<Price>(task.cost_in(task.initial, action)));
  if (total > 0) mean_price = static_cast<Price>(total / static_cast<double>(prices.size()));
  for (Price& price : prices) price += kFreeStepShare * mean_price;

  std::vector<bool> is_goal(task.fact_count);
  for (const Fact fact : task.goal) is_goal[fact] = true;
  for (std::size_t axiom = task.axioms.size(); axiom-- > 0;) {
    for (const Fact fact : task.axioms.bodies[axiom])
      is_goal[fact] = is_goal[fact] || is_goal[task.axioms.heads[axiom]];
  }
  can_fall_.resize(task.fact_count);
  for (const Fact fact : task.deletes.items()) can_fall_[fact] = true;
  index_achievers();
  choose_keys(is_goal);
  find_tracks();
  const std::vector<bool> is_shared = shared_facts(is_goal);
  for (Fact fact = 0; fact < task.fact_count; ++fact) is_errand.push_back(is_goal[fact] && !is_shared[fact]);
  find_setups(is_shared);
  find_services();
  choose_stops();
  find_arrivals();
  sort_achievers();
  count_half_done();
}

Fact Roles::end_of(ActionId action) const {
  const Fact stop = stops[action];
  for (const Fact fact : task.adds[action]) {
    if (stop != kNoFact && track_of(fact) == track_of(stop)) return fact;
  }
  return stop;
}

void Roles::index_achievers() {
  achievers = Rows<Achiever>::grouped(task.first_derived, [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      for (const Fact fact : task.adds[action]) {
        if (!needs(action, fact)) emit(fact, Achiever{action});
      }
      for (auto effect = task.effects.begin_of(action); effect < task.effects.end_of(action); ++effect) {
        for (const Fact fact : task.effects.adds[effect]) emit(fact, Achiever{action, effect});
      }
    }
  });
  axioms_of = Rows<std::uint32_t>::grouped(task.fact_count - task.first_derived, [&](auto emit) {
    for (std::uint32_t axiom = 0; axiom < task.axioms.size(); ++axiom)
      emit(task.axioms.heads[axiom] - task.first_derived, axiom);
  });
  floors.assign(task.fact_count, kNever);
  for (Fact fact = 0; fact < task.first_derived; ++fact) {
    for (const Achiever achiever : achievers[fact])
      floors[fact] = std::min(floors[fact], prices[achiever.action]);
  }
  std::fill(floors.begin() + task.first_derived + task.comparison_count, floors.end(), mean_price);
  if (!task.numbers) return;

  raisers = Rows<Achiever>::grouped(2 * std::size_t{task.numbers->fluent_count}, [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      for (const Update& update : task.numbers->updates[action])
        for_each_trend(update, [&](Trend trend) { emit(trend, Achiever{action}); });
    }
  });
  std::vector<Price> by_trend(raisers.size(), kNever);
  for (Trend trend = 0; trend < raisers.size(); ++trend) {
    for (const Achiever raiser : raisers[trend])
      by_trend[trend] = std::min(by_trend[trend], prices[raiser.action]);
  }
  for (Fact index = 0; index < task.comparison_count; ++index) {
    Price& floor = floors[task.first_derived + index];
    task.numbers->for_each_raising_trend(task.numbers->comparisons[index].sum,
                                         [&](Trend trend) { floor = std::min(floor, by_trend[trend]); });
  }
}

// A goal if it adds one, or else the needed fact that the fewest other actions add.
void Roles::choose_keys(const std::vector<bool>& is_goal) {
  std::vector<bool> is_needed(task.fact_count);
  for (const Fact fact : task.preconditions.items()) is_needed[fact] = true;
  for (const Fact fact : task.axioms.bodies.items())
    is_needed[fact] = is_needed[fact] || fact < task.first_negation;
  const auto rank = [&](Fact fact) {
    return std::tuple(!is_goal[fact], fact >= task.first_negation, achievers[fact].size());
  };
  for (ActionId action = 0; action < task.action_count(); ++action) {
    Fact key = kNoFact;
    for (const Fact fact : task.adds[action]) {
      if ((is_goal[fact] || is_needed[fact]) && !needs(action, fact) &&
          (key == kNoFact || rank(fact) < rank(key)))
        key = fact;
    }
    keys.push_back(key);
  }
}

void Roles::find_tracks() {
  if (task.variables.empty()) return;
  tracks.assign(task.variables.begin(), task.variables.begin() + task.first_negation);
  std::vector<std::size_t> sizes(task.first_derived);
  for (const Fact name : tracks) ++sizes[name];
  for (Fact fact = 0; fact < tracks.size(); ++fact) {
    const auto has_source = [&](Achiever achiever) {
      const auto is_source = [&](Fact need) { return track_of(need) == tracks[fact]; };
      return achiever.effect == Achiever::kAlways &&
             std::ranges::any_of(task.preconditions[achiever.action], is_source);
    };
    if (sizes[tracks[fact]] >= kLeastTrackValues && !std::ranges::all_of(achievers[fact], has_source))
      sizes[tracks[fact]] = 0;
  }
  for (Fact& name : tracks) name = sizes[name] >= kLeastTrackValues ? name : kNoFact;
}

// Those that unlike actions need and leave alone. A track's values go together.
std::vector<bool> Roles::shared_facts(const std::vector<bool>& is_goal) {
  struct Served {
    std::array<Fact, kLeastServedByGoal> keys{};
    std::size_t count = 0;
  };
  std::vector<Served> served(task.first_derived);
  for (ActionId action = 0; action < task.action_count(); ++action) {
    for (const Fact fact : task.preconditions[action]) {
      if (fact >= task.first_derived || served[fact].count == kLeastServedByGoal ||
          deletes(task, action, fact))
        continue;
      Served& own = served[fact];
      if (std::count(own.keys.begin(), own.keys.begin() + own.count, keys[action]) == 0)
        own.keys[own.count++] = keys[action];
    }
  }
  const auto name_of = [&](Fact fact) { return track_of(fact) == kNoFact ? fact : track_of(fact); };
  std::vector<std::size_t> most(task.first_derived);
  has_goal_.resize(task.first_derived);
  for (Fact fact = 0; fact < task.first_derived; ++fact) {
    most[name_of(fact)] = std::max(most[name_of(fact)], served[fact].count);
    if (is_goal[fact]) has_goal_[name_of(fact)] = true;
  }
  std::vector<bool> is_shared(task.fact_count);
  for (Fact fact = 0; fact < task.first_derived; ++fact) {
    // A value that is never left is no place to pass through.
    const std::size_t count = can_fall_[fact] ? most[name_of(fact)] : served[fact].count;
    is_shared[fact] = count >= (has_goal_[name_of(fact)] ? kLeastServedByGoal : kLeastServed);
  }
  return is_shared;
}

// An action is a setup if it gives a shared fact, or needs none and can be undone in one step, or only goes
// along a track that has no goal.
void Roles::find_setups(const std::vector<bool>& is_shared) {
  const auto change_of = [&](ActionId action) {
    std::uint64_t hash = 0;
    for (const Fact fact : task.adds[action])
      hash += fact < task.first_negation && can_fall_[fact] ? mix(fact) : 0;
    for (const Fact fact : task.deletes[action]) hash -= fact < task.first_negation ? mix(fact) : 0;
    return hash;
  };
  const auto shared = [&](Fact fact) { return fact < task.first_negation && is_shared[fact]; };
  std::vector<std::uint64_t> changes;
  std::vector<bool> stands_alone;
  for (ActionId action = 0; action < task.action_count(); ++action) {
    stands_alone.push_back(std::ranges::none_of(task.preconditions[action], [&](Fact fact) {
      return track_of(fact) != kNoFact && shared(fact) && !deletes(task, action, fact);
    }));
    if (stands_alone.back()) changes.push_back(change_of(action));
  }
  std::ranges::sort(changes);
  for (ActionId action = 0; action < task.action_count(); ++action) {
    const auto is_given = [&](Fact fact) { return shared(fact) && !needs(action, fact); };
    const auto can_be_undone = [&] {
      const std::uint64_t change = change_of(action);
      return stands_alone[action] && change != 0 && std::ranges::binary_search(changes, 0 - change);
    };
    const auto needed = task.preconditions[action];
    const bool is_bare_step = needed.size() == 1 && track_of(needed[0]) != kNoFact &&
                              !has_goal_[tracks[needed[0]]] && task.adds[action].size() == 1 &&
                              track_of(keys[action]) == tracks[needed[0]];
    is_setup.push_back(keys[action] == kNoFact || is_bare_step ||
                       (!is_errand[keys[action]] && std::ranges::any_of(task.adds[action], is_given)) ||
                       can_be_undone());
  }
}

void Roles::find_services() {
  const auto has_setup = [&](std::span<const Achiever> some) {
    return std::ranges::any_of(some, [&](Achiever achiever) { return is_setup[achiever.action]; });
  };
  is_service.assign(task.fact_count, 0);
  for (Fact fact = 0; fact < task.first_derived; ++fact)
    is_service[fact] = has_setup(achievers[fact]) ? 1 : 0;
  std::vector<bool> by_trend;
  for (Trend trend = 0; trend < raisers.size(); ++trend) by_trend.push_back(has_setup(raisers[trend]));
  for (Fact index = 0; index < task.comparison_count; ++index) {
    task.numbers->for_each_raising_trend(task.numbers->comparisons[index].sum, [&](Trend trend) {
      if (by_trend[trend]) is_service[task.first_derived + index] = 1;
    });
  }
  for (std::size_t axiom = 0; axiom < task.axioms.size(); ++axiom) {
    for (const Fact fact : task.axioms.bodies[axiom])
      is_service[task.axioms.heads[axiom]] |= is_service[fact];
  }
  is_private.assign(task.fact_count, 0);
  for (const Fact key : keys) {
    if (key != kNoFact && is_service[key] == 0) is_private[key] = 1;
  }
}

// A service on the longest track. Failing that, something that jobs pass on to each other, such as a count.
void Roles::choose_stops() {
  std::vector<std::size_t> sizes(task.first_derived);
  for (const Fact name : tracks) {
    if (name != kNoFact) ++sizes[name];
  }
  const auto rank = [&](Fact fact) { return std::pair(is_service[fact], sizes[tracks[fact]]); };
  for (ActionId action = 0; action < task.action_count(); ++action) {
    Fact stop = kNoFact;
    for (const Fact fact : task.preconditions[action]) {
      const bool is_own =
          keys[action] != kNoFact && is_errand[keys[action]] && track_of(fact) == track_of(keys[action]);
      if (track_of(fact) == kNoFact || is_private[fact] != 0 || is_own) continue;
      if (stop == kNoFact || rank(fact) > rank(stop)) stop = fact;
    }
    stops.push_back(stop);
  }
}

void Roles::find_arrivals() {
  arrives.resize(task.action_count());
  std::vector<std::pair<Fact, Fact>> ends;  // Each after its track.
  for (Fact key = 0; key < task.first_derived; ++key) {
    if (!is_errand[key] || track_of(key) != kNoFact) continue;
    ends.clear();
    for (const Achiever achiever : achievers[key])
      ends.emplace_back(track_of(stops[achiever.action]), end_of(achiever.action));
    std::ranges::sort(ends);
    const auto is_split = [](auto first, auto second) {
      return first.first == second.first && first.second != second.second;
    };
    if (std::ranges::adjacent_find(ends, is_split) != ends.end()) continue;
    for (const Achiever achiever : achievers[key])
      arrives[achiever.action] = end_of(achiever.action) != stops[achiever.action];
  }
}

void Roles::sort_achievers() {
  Rows<Achiever> sorted;
  sorted.reserve(achievers.size(), achievers.items().size());
  std::vector<Achiever> row;
  for (Fact fact = 0; fact < task.first_derived; ++fact) {
    row.assign(achievers[fact].begin(), achievers[fact].end());
    const auto is_alike = [&](Achiever each) {
      return shifts(each.action) && track_of(stops[each.action]) == track_of(stops[row.front().action]);
    };
    is_counted.push_back(row.size() >= kLeastCounted &&
                         track_of(fact) != track_of(stops[row.front().action]) &&
                         std::ranges::all_of(row, is_alike));
    if (is_counted.back())
      std::ranges::stable_sort(row, {}, [&](Achiever each) { return stops[each.action]; });
    sorted.add_row(row);
  }
  achievers = std::move(sorted);
}

// Work is half done while an atom holds that did not at first, and that a job uses up.
void Roles::count_half_done() {
  std::vector<bool> is_half_done(task.fact_count);
  for (ActionId action = 0; action < task.action_count(); ++action) {
    for (const Fact fact : is_setup[action] ? std::span<const Fact>() : task.deletes[action]) {
      const bool is_stop = track_of(fact) != kNoFact && track_of(fact) == track_of(stops[action]);
      if (fact < task.first_negation && !is_stop && !is_errand[fact] && !test_bit(task.initial, fact))
        is_half_done[fact] = true;
    }
  }
  const auto count = [&](std::span<const Fact> facts) {
    return std::ranges::count_if(facts, [&](Fact fact) { return is_half_done[fact]; });
  };
  for (ActionId action = 0; action < task.action_count(); ++action)
    begins.push_back(static_cast<std::int8_t>(
        std::clamp<std::ptrdiff_t>(count(task.adds[action]) - count(task.deletes[action]), -1, 1)));
}

}  // namespace bdpo2::rework
