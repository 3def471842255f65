#include "search/rework/mender.h"

#include <algorithm>

#include "support/charges.h"
#include "support/sorted_run.h"
#include "task/numbers/numbers.h"

namespace bdpo2::rework {
namespace {

constexpr std::size_t kMostPursued = 10;
constexpr Ticks kTicksPerJob = 25'000;
constexpr Ticks kTicksPerStep = 500;
constexpr std::size_t kMostSteps = 1000;
constexpr Ticks kTicksPerValue = 40;
// Making one fact true may undo another.
constexpr unsigned kMostRounds = 3;
constexpr unsigned kMostDetours = 6;
// A guess looks into the achievers of a fact only if they are few.
constexpr std::size_t kMostAchieversGuessed = 8;
// Undoing a fact counts as its price times these.
constexpr Price kWantedUrgency = 3;
constexpr Price kNextUrgency = 0.9F;
constexpr Price kDearestHarm = 10;

}  // namespace

Mender::Mender(Ways& ways, World& world, Budget& budget, Random& random)
    : ways_(ways),
      roles_(ways.roles),
      task_(roles_.task),
      world_(world),
      budget_(budget),
      random_(random),
      wanted_(task_.fact_count),
      needs_(task_.fact_count),
      used_ways_(words_for(task_.first_negation)),
      visits_(ways.most_values) {}

// Their row is unlikely to be in the cache.
void Mender::charge_for_ways_to(Fact to) {
  set_bit(used_ways_, to);
  const Ticks ticks = charge::kWayValueFirstUse(ways_.value_count(roles_.tracks[to]));
  budget_.spend(ticks);
  deadline_ += ticks;
}

Price Mender::guess_false(StateView state, Fact fact, unsigned depth) {
  budget_.spend(charge::kMendGuess());
  if (fact == banned) return kNever;
  // A job that is done out of turn upsets others.
  const Price upset = roles_.is_service[fact] != 0 ? 0 : roles_.mean_price;
  if (const Fact track = roles_.track_of(fact); track != kNoFact)
    return upset + distance(ways_.value_in(state, track), fact);
  if (depth == 0 || task_.is_comparison(fact)) return upset + roles_.floors[fact];
  Price least = kNever;
  if (fact >= task_.first_derived) {
    const auto axioms = roles_.axioms_of[fact - task_.first_derived];
    if (axioms.size() > kMostAchieversGuessed) return roles_.floors[fact];
    for (const std::uint32_t axiom : axioms)
      least = std::min(least, guess_all(state, task_.axioms.bodies[axiom], depth - 1, least));
    return least > 0 ? least : roles_.floors[fact];
  }
  if (roles_.achievers[fact].size() > kMostAchieversGuessed) return upset + roles_.floors[fact];
  for (const Achiever achiever : roles_.achievers[fact]) {
    const Price price = roles_.prices[achiever.action] +
                        guess_all(state, task_.preconditions[achiever.action], depth - 1, least);
    least = std::min(least, price + guess_all(state, roles_.conditions_of(achiever), depth - 1, least));
  }
  return upset + least;
}

Price Mender::guess_all(StateView state, std::span<const Fact> facts, unsigned depth, Price enough) {
  Price sum = 0;
  for (const Fact fact : facts) {
    sum += guess(state, fact, depth);
    if (sum >= enough) break;
  }
  return sum;
}

Price Mender::harm_of(ActionId action) {
  if (foreseen_job_ != job_) {
    foreseen_job_ = job_;
    ahead_.clear();
    look_ahead(ahead_);
    budget_.spend(charge::kMendEdge(ahead_.size()));
    Price urgency = 1;
    for (const ActionId next : ahead_) {
      urgency *= kNextUrgency;
      for (const Fact fact : task_.preconditions[next]) {
        if (needs_[fact].job != job_) needs_[fact] = {job_, urgency};
      }
    }
  }
  Price harm = 0;
  for (const Fact fact : task_.deletes[action]) {
    const Price lasting = roles_.is_errand[fact] ? 1 : 0;
    const Price urgency = wanted_[fact] > 0          ? kWantedUrgency
                          : needs_[fact].job == job_ ? needs_[fact].urgency
                                                     : lasting;
    if (urgency > 0 && world_.has(fact))
      harm += urgency * std::min(roles_.floors[fact], kDearestHarm * roles_.mean_price);
  }
  return harm;
}

Achiever Mender::choose(std::span<const Achiever> achievers, ActionId excluded) {
  Achiever best;
  Price least = kNever;
  budget_.spend(charge::kMendGuess(achievers.size()));
  std::size_t index = random_.below(achievers.size());
  for (std::size_t left = achievers.size(); left > 0; --left) {
    index = index + 1 < achievers.size() ? index + 1 : 0;
    const Achiever achiever = achievers[index];
    Price price = roles_.prices[achiever.action];
    if (price >= least || achiever.action == excluded) continue;
    for (const auto facts : {task_.preconditions[achiever.action], roles_.conditions_of(achiever)})
      price += guess_all(world_.state(), facts, kGuessDepth, least - price);
    if (price >= least) continue;
    const auto is_pursued = [&](Fact fact) {
      return roles_.needs(achiever.action, fact) && !world_.has(fact);
    };
    if (std::ranges::any_of(pursued_, is_pursued)) continue;
    if (achievers.size() > 1) price += harm_of(achiever.action);
    if (noise > 0) price *= 1 + noise * static_cast<Price>(random_.fraction());
    if (price < least) std::tie(least, best) = std::pair(price, achiever);
  }
  return best;
}

// Of achievers that differ in a count, only those for the present count or the next need be looked at.
Achiever Mender::choose_for(Fact fact) {
  const auto achievers = roles_.achievers[fact];
  const Fact count =
      roles_.is_counted[fact] ? value_of(roles_.tracks[roles_.stops[achievers.front().action]]) : kNoFact;
  if (count == kNoFact) return choose(achievers);
  const auto at = [&](Fact value) {
    return run_with_key(achievers, value, [&](Achiever each) { return roles_.stops[each.action]; });
  };
  auto some = at(count);
  if (some.empty() && !ways_.leaving[count].empty()) some = at(ways_.leaving[count].front().value);
  const Achiever best = choose(some);
  return best.action != kNoAction ? best : choose(achievers);
}

void Mender::begin() {
  ++job_;
  first_step_ = world_.steps().size();
  deadline_ = budget_.spent() + kTicksPerJob + kTicksPerValue * ways_.most_values;
}

// A job that takes many setups gets time for each.
bool Mender::is_late() const {
  return budget_.spent() >
         deadline_ + kTicksPerStep * std::min(world_.steps().size() - first_step_, kMostSteps);
}

bool Mender::perform(Achiever achiever) {
  return achiever.action != kNoAction &&
         make_true(task_.preconditions[achiever.action], roles_.conditions_of(achiever)) &&
         world_.take(achiever.action) && world_.cost() <= most_cost;
}

// Walks come late, since getting anything else may take the walker away, and comparisons last.
bool Mender::make_true(std::span<const Fact> facts, std::span<const Fact> more) {
  const auto turn_of = [&](Fact fact) {
    if (fact >= task_.first_derived) return task_.is_comparison(fact) ? 3 : 1;
    const bool is_walk = roles_.track_of(fact) != kNoFact && roles_.is_service[fact] != 0;
    return is_walk ? (walks_first ? 0 : 2) : 1;
  };
  const auto next_false = [&] {
    Fact next = kNoFact;
    for (const auto some : {facts, more}) {
      for (const Fact fact : some) {
        if ((next == kNoFact || turn_of(fact) < turn_of(next)) && !world_.has(fact)) next = fact;
      }
    }
    return next;
  };
  Fact next = next_false();
  if (next == kNoFact) return true;
  for (const Fact fact : facts) ++wanted_[fact];
  for (std::size_t left = facts.size() + more.size() + kMostRounds;
       left > 0 && next != kNoFact && achieve(next); --left) {
    budget_.spend(charge::kWorldEffect(facts.size()));
    next = next_false();
  }
  for (const Fact fact : facts) --wanted_[fact];
  return next == kNoFact;
}

bool Mender::achieve(Fact fact) {
  budget_.spend(charge::kMendFact());
  if (is_late() || pursued_.size() == kMostPursued || fact == banned || roles_.floors[fact] == kNever ||
      std::ranges::count(pursued_, fact) > 0) {
    return false;
  }
  pursued_.push_back(fact);
  bool is_done = false;
  if (fact >= task_.first_derived) {
    is_done = task_.is_comparison(fact) ? raise(fact) : derive(fact);
  } else {
    is_done = roles_.track_of(fact) != kNoFact && !roles_.is_counted[fact] ? walk_to(fact)
                                                                           : perform(choose_for(fact));
  }
  pursued_.pop_back();
  return is_done;
}

bool Mender::derive(Fact fact) {
  std::span<const Fact> best;
  Price least = kNever;
  for (const std::uint32_t axiom : roles_.axioms_of[fact - task_.first_derived]) {
    if (std::ranges::any_of(task_.axioms.negated_bodies[axiom],
                            [&](Fact other) { return world_.has(other); }))
      continue;
    const Price price = guess_all(world_.state(), task_.axioms.bodies[axiom], kGuessDepth, least);
    if (price < least) std::tie(least, best) = std::pair(price, task_.axioms.bodies[axiom]);
  }
  return least < kNever && make_true(best);
}

bool Mender::raise(Fact comparison) {
  const Numbers& numbers = *task_.numbers;
  const Sum& sum = numbers.comparisons[comparison - task_.first_derived].sum;
  std::vector<Trend> trends;
  numbers.for_each_raising_trend(sum, [&](Trend trend) {
    if (!roles_.raisers[trend].empty()) trends.push_back(trend);
  });
  Achiever raiser = choose(roles_.raisers[random_.pick(trends)]);
  while (!is_late()) {
    const Fraction before = numbers.evaluate(sum, world_.state());
    if (!perform(raiser) || numbers.evaluate(sum, world_.state()) <= before) break;
    if (world_.has(comparison)) return true;
    if (!world_.has_all(task_.preconditions[raiser.action]))
      raiser = choose(roles_.raisers[random_.pick(trends)]);
  }
  if (roles_.is_service[comparison] != 0) debt = comparison;
  return false;
}

bool Mender::walk_to(Fact value) {
  const Fact track = roles_.tracks[value];
  const World::Mark start = world_.mark();
  if (walk_straight(ways_.value_in(world_.state(), track), value)) return world_.cost() <= most_cost;
  world_.undo(start);
  GroundPlan path;
  for (unsigned detour = 0; detour < kMostDetours; ++detour) {
    if (!find_path(ways_.value_in(world_.state(), track), value, path)) return false;
    // A later step was chosen in the state before the first, so another may suit better by now.
    for (std::size_t index = 0; index < path.size() && (index == 0 || is_ready(path[index])); ++index) {
      if (!perform({path[index]})) return false;
    }
    if (world_.has(value)) return true;
  }
  return false;
}

bool Mender::walk_straight(Fact from, Fact to) {
  for (const Fact track = roles_.tracks[to]; from != to; from = ways_.value_in(world_.state(), track)) {
    const ActionId action = way(from, to).first;
    if (action == kNoAction || !roles_.is_setup[action] || !world_.try_to_take(action) || is_late())
      return false;
  }
  return true;
}

// A*, whose estimate is exact unless something is in the way. A step's other preconditions have their price.
bool Mender::find_path(Fact from, Fact to, GroundPlan& path) {
  if (distance(from, to) == kNever) return false;
  const Fact track = roles_.tracks[to];
  const auto visit = [&](Fact value) -> Visit& { return visits_[ways_.numbers[value]]; };
  // Of paths that look as good, the one that has got furthest goes on.
  const auto estimate = [&](Fact value) { return visit(value).price + 1.0001F * distance(value, to); };
  visit(from) = {++searches_, 0, {}};
  for (queue_.assign(1, {estimate(from), from}); !queue_.empty() && !is_late();) {
    std::ranges::pop_heap(queue_, std::greater<>());
    const auto [key, value] = queue_.back();
    queue_.pop_back();
    if (key > estimate(value)) continue;
    if (value == to) {
      path.clear();
      for (Fact at = to; at != from; at = visit(at).arrival.value) path.push_back(visit(at).arrival.action);
      std::ranges::reverse(path);
      return true;
    }
    budget_.spend(charge::kMendVisit() + charge::kMendEdge(ways_.leaving[value].size()));
    for (const Ways::Change& change : ways_.leaving[value]) {
      Visit& next = visit(change.value);
      const Price known = next.search == searches_ ? next.price : kNever;
      Price price = visit(value).price + roles_.prices[change.action];
      for (const Fact fact : task_.preconditions[change.action]) {
        if (price >= known) break;
        if (roles_.track_of(fact) != track && !world_.has(fact))
          price += guess_false(world_.state(), fact, 1) + roles_.mean_price / 8;
      }
      if (price >= known || change.value == banned || distance(change.value, to) == kNever) continue;
      next = {searches_, price, {value, change.action}};
      queue_.emplace_back(estimate(change.value), change.value);
      std::ranges::push_heap(queue_, std::greater<>());
    }
  }
  return false;
}

}  // namespace bdpo2::rework
