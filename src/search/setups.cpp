#include "search/setups.h"

#include <algorithm>

namespace bdpo2 {
namespace {

std::span<const Fact> atoms_among(const GroundTask& task, std::span<const Fact> facts) {
  return facts.first(std::lower_bound(facts.begin(), facts.end(), task.first_negation) - facts.begin());
}

bool consumes(const GroundTask& task, ActionId action, Fact fact) {
  return std::binary_search(task.preconditions[action].begin(), task.preconditions[action].end(), fact);
}

bool trades_one_atom(const GroundTask& task, ActionId action) {
  return atoms_among(task, task.adds[action]).size() == 1 &&
         atoms_among(task, task.deletes[action]).size() == 1 &&
         consumes(task, action, task.deletes[action][0]);
}

// By fact: the mutex group in which trades change it, or kNone. Negations go with their atoms.
std::vector<Setups::Variable> traded_groups(const GroundTask& task, const Rows<Fact>& mutex_groups,
                                            const std::vector<ActionId>& trades) {
  std::vector<Fact> traded_for(task.fact_count, kNoFact);
  for (const ActionId action : trades) traded_for[task.deletes[action][0]] = task.adds[action][0];
  std::vector<Setups::Variable> groups(task.fact_count, Setups::kNone);
  for (Setups::Variable group = 0; group < mutex_groups.size(); ++group) {
    const auto facts = mutex_groups[group];
    const auto is_free = [&](Fact fact) { return groups[fact] == Setups::kNone; };
    const auto is_traded = [&](Fact fact) {
      return std::binary_search(facts.begin(), facts.end(), traded_for[fact]);
    };
    if (!std::all_of(facts.begin(), facts.end(), is_free) ||
        std::none_of(facts.begin(), facts.end(), is_traded))
      continue;
    for (const Fact fact : facts) groups[fact] = group;
  }
  for (Fact fact = task.first_negation; fact < task.fact_count; ++fact)
    groups[fact] = groups[task.opposites[fact]];
  return groups;
}

// By group: whether every action that changes it uses up the value that it finds.
std::vector<bool> always_consumed(const GroundTask& task, const std::vector<Setups::Variable>& groups,
                                  std::size_t group_count) {
  std::vector<bool> holds(group_count, true);
  for (ActionId action = 0; action < task.action_count(); ++action) {
    const auto deletes = atoms_among(task, task.deletes[action]);
    const auto check = [&](Fact fact) {
      if (groups[fact] == Setups::kNone || !holds[groups[fact]]) return;
      holds[groups[fact]] = std::any_of(deletes.begin(), deletes.end(), [&](Fact other) {
        return groups[other] == groups[fact] && consumes(task, action, other);
      });
    };
    std::ranges::for_each(atoms_among(task, task.adds[action]), check);
    std::ranges::for_each(deletes, check);
  }
  return holds;
}

}  // namespace

Setups::Setups(const GroundTask& task, const Rows<Fact>& mutex_groups, Budget& budget)
    : nowhere(task.fact_count) {
  if (!task.is_strips()) return;
  std::vector<ActionId> trades;
  for (ActionId action = 0; action < task.action_count(); ++action) {
    if (trades_one_atom(task, action)) trades.push_back(action);
  }
  budget.spend(charge::kRecognisedAction(task.action_count()));
  if (trades.empty()) return;
  const std::vector<Variable> groups = traded_groups(task, mutex_groups, trades);
  const std::vector<bool> is_variable = always_consumed(task, groups, mutex_groups.size());
  std::vector<bool> is_kept = is_variable;
  for (const ActionId action : trades) {
    const Variable own = groups[task.adds[action][0]];
    if (own == kNone) continue;
    for (const Fact fact : task.preconditions[action]) {
      if (groups[fact] != own && groups[fact] != kNone && is_variable[groups[fact]]) is_kept[own] = false;
    }
  }

  std::vector<Variable> of_group(mutex_groups.size(), kNone);
  variables.assign(task.fact_count, kNone);
  numbers.resize(nowhere + 1);
  for (Fact fact = 0; fact < task.fact_count; ++fact) {
    if (groups[fact] == kNone || !is_kept[groups[fact]]) continue;
    Variable& variable = of_group[groups[fact]];
    if (variable == kNone) {
      variable = static_cast<Variable>(domains.size());
      domains.push_back({nowhere});
    }
    variables[fact] = variable;
    if (fact < task.first_negation) numbers[fact] = domains[variable].size++;
    if (fact < task.first_negation && test_bit(task.initial, fact)) domains[variable].initial = fact;
  }
  std::erase_if(trades, [&](ActionId action) {
    return variables[task.adds[action][0]] == kNone ||
           variables[task.deletes[action][0]] != variables[task.adds[action][0]];
  });
  is_setup.resize(task.action_count());
  for (const ActionId action : trades) {
    is_setup[action] = true;
    for (const Fact fact : task.preconditions[action]) {
      if (variables[fact] == kNone) domains[variables[task.adds[action][0]]].is_conditional = true;
    }
  }
  const auto changes = [&](const Rows<Fact>& near_ends, const Rows<Fact>& far_ends) {
    return Rows<Change>::grouped(task.first_negation, [&](auto emit) {
      for (const ActionId action : trades) emit(near_ends[action][0], Change{far_ends[action][0], action});
    });
  };
  leaving = changes(task.deletes, task.adds);
  arriving = changes(task.adds, task.deletes);
  achievers = Rows<ActionId>::grouped(task.first_negation, [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      if (std::ranges::none_of(task.preconditions[action], [&](Fact fact) { return is_value(fact); }))
        continue;
      for (const Fact fact : atoms_among(task, task.adds[action])) {
        if (!is_value(fact)) emit(fact, action);
      }
    }
  });
}

SetupPaths::SetupPaths(const GroundTask& task, const Setups& setups, Budget& budget)
    : task_(task), setups_(setups), budget_(budget), rows_(task.first_negation, kNoRow), distances_(budget) {
  for (const Setups::Domain& domain : setups.domains)
    visits_.resize(std::max<std::size_t>(visits_.size(), domain.size));
  budget.spend(charge::kSetupFact(rows_.size()));
}

void SetupPaths::measure_ways_to(Fact to) {
  const std::size_t row = rows_[to] = distances_.size();
  distances_.resize(row + setups_.domains[setups_.variables[to]].size, kNoWay);
  const auto distance = [&](Fact value) -> std::uint32_t& {
    return distances_[row + setups_.numbers[value]];
  };
  distance(to) = 0;
  queue_.clear();
  for (queue_.push(0, to); !queue_.empty();) {
    const auto [cost, value] = queue_.pop();
    if (cost > distance(value)) continue;
    for (const Setups::Change& change : setups_.arriving[value]) {
      const Cost further = cost + task_.costs[change.action];
      if (further >= distance(change.value)) continue;
      distance(change.value) = static_cast<std::uint32_t>(further);
      queue_.push(further, change.value);
    }
    budget_.spend(charge::kSetupDistance() + charge::kSetupDistanceChange(setups_.arriving[value].size()));
  }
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
  visit(from) = {++searches_, 0, kNoAction};
  queue_.clear();
  for (queue_.push(0, from); !queue_.empty();) {
    const auto [detour, value] = queue_.pop();
    const Cost cost = visit(value).cost;
    if (cost + least_cost(value, to) - least < detour) continue;
    if (value == to) {
      if (plan == nullptr) return cost;
      const auto size = static_cast<std::ptrdiff_t>(plan->size());
      for (Fact at = to; at != from; at = task_.deletes[plan->back()][0]) plan->push_back(visit(at).action);
      std::reverse(plan->begin() + size, plan->end());
      return cost;
    }
    budget_.spend(charge::kSetupVisit() + charge::kSetupVisitChange(setups_.leaving[value].size()));
    for (const Setups::Change& change : setups_.leaving[value]) {
      const Visit next{searches_, cost + task_.costs[change.action], change.action};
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
