#include "search/resequencing/setup_paths.h"

#include <algorithm>

namespace bdpo2 {

SetupDistances::SetupDistances(const GroundTask& task, const Setups& found, const Budget& lasting)
    : setups(found), task_(task), rows_(task.first_negation, lasting, lasting.memory_available() / 3) {}

const std::uint32_t* SetupDistances::measure_ways_to(Fact to) {
  const std::size_t size = setups.domains[setups.variables[to]].size;
  return rows_.make(to, size, kNoWay, [&](std::vector<std::uint32_t>& row) {
    row[setups.numbers[to]] = 0;
    MonotoneQueue queue;
    for (queue.push(0, to); !queue.empty();) {
      const auto [cost, value] = queue.pop();
      if (cost > row[setups.numbers[value]]) continue;
      for (const Setups::Change& change : setups.arriving[value]) {
        const Cost further = cost + task_.costs[change.action];
        if (further >= row[setups.numbers[change.value]]) continue;
        row[setups.numbers[change.value]] = static_cast<std::uint32_t>(further);
        queue.push(further, change.value);
      }
    }
  });
}

SetupPaths::SetupPaths(const GroundTask& task, SetupDistances& distances, Budget& budget)
    : task_(task), setups_(distances.setups), distances_(distances), budget_(budget) {
  for (const Setups::Domain& domain : setups_.domains)
    visits_.resize(std::max<std::size_t>(visits_.size(), domain.size));
  budget.spend(charge::kSetupFact(visits_.size()));
}

bool SetupPaths::is_allowed(StateView state, ActionId action) const {
  const auto needs = task_.preconditions[action];
  return std::all_of(needs.begin(), needs.end(), [&](Fact fact) {
    return test_bit(state, fact) || setups_.variables[fact] != Setups::kNone;
  });
}

// A*, whose estimate is exact unless something is in the way.
Cost SetupPaths::cost_in(StateView state, Fact from, Fact to, Cost limit, GroundPlan* plan) {
  const Cost least = least_cost(from, to);
  if (least > limit || least == kNoWay) return kNoWay;
  if (from == to || (plan == nullptr && !setups_.domains[setups_.variables[to]].is_conditional)) return least;
  const auto visit = [&](Fact value) -> Visit& { return visits_[setups_.numbers[value]]; };
  visit(from) = {++searches_, 0, {}};
  queue_.clear();
  for (queue_.push(0, from); !queue_.empty();) {
    const auto [detour, value] = queue_.pop();
    const Cost cost = visit(value).cost;
    if (cost + least_cost(value, to) - least < detour) continue;
    if (value == to) {
      if (plan == nullptr) return cost;
      const auto size = static_cast<std::ptrdiff_t>(plan->size());
      for (Fact at = to; at != from; at = visit(at).arrival.value) plan->push_back(visit(at).arrival.action);
      std::reverse(plan->begin() + size, plan->end());
      return cost;
    }
    budget_.spend(charge::kSetupVisit() + charge::kSetupVisitChange(setups_.leaving[value].size()));
    for (const Setups::Change& change : setups_.leaving[value]) {
      const Visit next{searches_, cost + task_.costs[change.action], {value, change.action}};
      if (visit(change.value).search == searches_ && visit(change.value).cost <= next.cost) continue;
      const Cost estimate = next.cost + least_cost(change.value, to);
      if (estimate > std::min(limit, kNoWay - 1) || !is_allowed(state, change.action)) continue;
      visit(change.value) = next;
      queue_.push(estimate - least, change.value);
    }
  }
  return kNoWay;
}

}  // namespace bdpo2
