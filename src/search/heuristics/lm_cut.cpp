#include "search/heuristics/lm_cut.h"

#include <algorithm>

#include "search/subplanner.h"
#include "support/sort_unique.h"

namespace bdpo2 {

LmCut::LmCut(const GroundTask& task, const Relaxation& relaxation, Budget& budget)
    : task_(task),
      relaxation_(relaxation),
      budget_(budget),
      achievers_(inverted(relaxation.adds, relaxation.fact_count)),
      distance_(relaxation.fact_count),
      side_(relaxation.fact_count, Side::unknown) {
  fresh_operators_.reserve(relaxation.operator_count());
  for (std::uint32_t op = 0; op < relaxation.operator_count(); ++op) {
    const ActionId action = relaxation.actions[op];
    fresh_operators_.push_back({action == kNoAction ? 0 : task.costs[action],
                                static_cast<std::uint32_t>(relaxation.preconditions[op].size()), kNoFact});
  }
  budget.spend(charge::kLmCutSetUpAdd(relaxation.adds.items().size()));
}

Cost LmCut::evaluate(StateView state, Cost enough) {
  if (task_.goal.empty()) return 0;
  explore(state);
  Cost total = 0;
  Cost bound = 0;
  while (true) {
    const Fact goal = farthest_goal();
    goal_distance_ = distance_[goal];
    if (goal_distance_ == kInfiniteCost) return kInfiniteCost;
    // What is left of the costs still has h^max as a bound, on top of the cuts paid for.
    bound = std::min(std::max(bound, total + goal_distance_), kMaxCost);
    if (goal_distance_ == 0 || bound >= std::min(enough, kMaxCost) || budget_.exhausted()) return bound;
    mark_goal_zone(goal);
    find_cut();
    total += pay_for_cut();
    lower_distances();
  }
}

void LmCut::relax(std::uint32_t op, Cost distance) {
  const Cost reached = std::min(distance + operators_[op].cost, kMaxCost);
  for (const Fact fact : relaxation_.adds[op]) {
    if (reached < distance_[fact]) {
      distance_[fact] = reached;
      queue_.push(reached, fact);
    }
  }
}

void LmCut::explore(StateView state) {
  operators_ = fresh_operators_;
  std::fill(distance_.begin(), distance_.end(), kInfiniteCost);
  queue_.clear();
  const auto start = [&](Fact fact) {
    distance_[fact] = 0;
    queue_.push(0, fact);
  };
  start(relaxation_.always);
  for_each_bit(task_.facts_of(state), start);
  Ticks ticks = charge::kLmCutEvaluation() + charge::kLmCutOperatorReset(operators_.size());
  while (!queue_.empty()) {
    const auto [distance, fact] = queue_.pop();
    if (distance > distance_[fact]) continue;
    for (const std::uint32_t op : relaxation_.users[fact]) {
      if (--operators_[op].waiting > 0) continue;
      operators_[op].supporter = fact;
      relax(op, distance);
    }
    ticks += charge::kLmCutFact() + charge::kLmCutFactUser(relaxation_.users[fact].size());
  }
  budget_.spend(ticks);
}

Fact LmCut::farthest_goal() const {
  return *std::max_element(task_.goal.begin(), task_.goal.end(),
                           [&](Fact first, Fact second) { return distance_[first] < distance_[second]; });
}

void LmCut::mark_goal_zone(Fact goal) {
  goal_zone_.assign(1, goal);
  side_[goal] = Side::goal_zone;
  cut_.clear();
  for (std::size_t next = 0; next < goal_zone_.size(); ++next) {
    const auto achievers = achievers_[goal_zone_[next]];
    for (const std::uint32_t op : achievers) {
      const Operator& achiever = operators_[op];
      if (achiever.supporter == kNoFact || side_[achiever.supporter] == Side::goal_zone) continue;
      if (achiever.cost > 0) {
        cut_.push_back(op);
      } else {
        side_[achiever.supporter] = Side::goal_zone;
        goal_zone_.push_back(achiever.supporter);
      }
    }
    budget_.spend(charge::kLmCutZoneFact() + charge::kLmCutZoneAchiever(achievers.size()));
  }
}

// Keeps, of the operators that enter the goal zone, those whose supporter the start reaches without crossing
// the zone. Asking backwards from them touches far less than the usual sweep from the start over the whole
// task.
void LmCut::find_cut() {
  probed_.clear();
  std::erase_if(cut_, [&](std::uint32_t op) { return !reached_outside_zone(operators_[op].supporter); });
  for (const Fact fact : goal_zone_) side_[fact] = Side::unknown;
  for (const Fact fact : probed_) side_[fact] = Side::unknown;
}

bool LmCut::reached_outside_zone(Fact fact) {
  // No fact of the zone is nearer than the goal, so the best way to a nearer fact avoids the zone.
  const auto in_start_zone = [&](Fact other) {
    return distance_[other] < goal_distance_ || side_[other] == Side::start_zone;
  };
  if (in_start_zone(fact)) return true;
  if (side_[fact] != Side::unknown) return false;
  const std::size_t first = probed_.size();
  side_[fact] = Side::visited;
  probed_.push_back(fact);
  for (std::size_t next = first; next < probed_.size(); ++next) {
    for (const std::uint32_t op : achievers_[probed_[next]]) {
      budget_.spend(charge::kLmCutProbe());
      const Fact supporter = operators_[op].supporter;
      if (supporter == kNoFact) continue;
      if (in_start_zone(supporter)) {
        for (std::size_t index = first; index < probed_.size(); ++index)
          side_[probed_[index]] = Side::unknown;
        side_[probed_[next]] = side_[fact] = Side::start_zone;
        return true;
      }
      if (side_[supporter] == Side::unknown) {
        side_[supporter] = Side::visited;
        probed_.push_back(supporter);
      }
    }
  }
  return false;
}

Cost LmCut::pay_for_cut() {
  Cost least = kInfiniteCost;
  for (const std::uint32_t op : cut_) least = std::min(least, operators_[op].cost);
  // An action pays once, for all of its operators, which are neighbours; the first stands for them.
  const auto& actions = relaxation_.actions;
  for (std::uint32_t& op : cut_) {
    while (op > 0 && actions[op - 1] == actions[op]) --op;
  }
  if (goal_zone_.size() > 1 || task_.effects.size() > 0 || task_.numbers) {
    sort_unique(cut_);
  }
  const std::size_t action_count = cut_.size();
  for (std::size_t index = 0; index < action_count; ++index) {
    const std::uint32_t first = cut_[index];
    for (std::uint32_t op = first + 1; op < actions.size() && actions[op] == actions[first]; ++op)
      cut_.push_back(op);
  }
  for (const std::uint32_t op : cut_) operators_[op].cost -= least;
  budget_.spend(charge::kLmCutRound() + charge::kLmCutRoundGoal(task_.goal.size()) +
                charge::kLmCutRoundOperator(cut_.size()));
  return least;
}

void LmCut::lower_distances() {
  const auto update = [&](std::uint32_t op) {
    Fact& supporter = operators_[op].supporter;
    for (const Fact fact : relaxation_.preconditions[op]) {
      if (distance_[fact] > distance_[supporter]) supporter = fact;
    }
    relax(op, distance_[supporter]);
  };
  queue_.clear();
  for (const std::uint32_t op : cut_) {
    if (operators_[op].supporter != kNoFact) update(op);
  }
  Ticks ticks = 0;
  while (!queue_.empty()) {
    const auto [distance, fact] = queue_.pop();
    if (distance > distance_[fact]) continue;
    for (const std::uint32_t op : relaxation_.users[fact]) {
      if (operators_[op].supporter == fact) update(op);
    }
    ticks += charge::kLmCutUpdatedFact() + charge::kLmCutUpdatedUser(relaxation_.users[fact].size());
  }
  budget_.spend(ticks);
}

Cost lm_cut_bound(const GroundTask& task, Budget& budget) {
  const Relaxation relaxation(task, budget);
  return LmCut(task, relaxation, budget).evaluate(task.initial);
}

}  // namespace bdpo2
