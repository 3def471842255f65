#include "search/sat/commitments.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "search/planners/width_search.h"
#include "search/space/pruned_task.h"
#include "support/charges.h"

namespace bdpo2 {
namespace {

constexpr std::size_t kMostCommittedActions = 200'000;
constexpr Ticks kFirstCommittedEffort = 20 * kTicksPerMillisecond;
// Until so many have failed, each model earns the search more time.
constexpr unsigned kPromisingSets = 2;
// Up to this many are excluded pair by pair, and more through a chain of further variables.
constexpr std::size_t kMostPairwise = 4;

bool consumes(const GroundTask& task, ActionId action, Fact fact) {
  return std::ranges::binary_search(task.preconditions[action], fact) &&
         std::ranges::binary_search(task.deletes[action], fact);
}

Rows<Fact> possible_adds(const GroundTask& task) {
  return Rows<Fact>::grouped(task.action_count(), [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      const auto give = [&](Fact fact) {
        if (!std::ranges::binary_search(task.preconditions[action], fact)) emit(action, fact);
      };
      std::ranges::for_each(task.adds[action], give);
      // A conditional add may win over a delete.
      for (auto effect = task.effects.begin_of(action); effect < task.effects.end_of(action); ++effect) {
        for (const Fact fact : task.effects.adds[effect]) emit(action, fact);
      }
    }
  });
}

}  // namespace

ActionSets::ActionSets(const GroundTask& task, std::span<const std::uint32_t> kinds, Budget& budget,
                       Random& random)
    : task_(task),
      kinds_(kinds),
      budget_(budget),
      gifts_(possible_adds(task)),
      givers_(inverted(gifts_, task.first_derived)),
      deleters_(inverted(task.deletes, task.first_derived)),
      choices_(task.action_count(), kNoFact),
      variables_(static_cast<int>(task.action_count() + task.first_derived)),
      solver_(
          static_cast<std::size_t>(variables_),
          2 * task.bytes() +
              SatSolver::bytes_for(static_cast<std::size_t>(variables_) + task.deletes.items().size(), 0, 0),
          budget, random) {
  for (Fact fact = 0; fact < task.first_derived; ++fact) {
    for (const ActionId action : deleters_[fact]) {
      if (consumes(task, action, fact)) consumers_.push(action);
    }
    consumers_.close_row();
  }
  find_choices();
  state_formula();
}

// A negation, such as "not yet placed", is the likeliest to stand for a decision.
void ActionSets::find_choices() {
  std::vector<Fact> facts;
  for (Fact fact = 0; fact < task_.first_derived; ++fact) {
    if (givers_[fact].empty()) facts.push_back(fact);
  }
  std::ranges::stable_sort(
      facts, {}, [&](Fact fact) { return std::pair(fact < task_.first_negation, consumers_[fact].size()); });
  for (const Fact fact : facts) {
    if (std::ranges::any_of(consumers_[fact], [&](ActionId action) { return choices_[action] != kNoFact; }))
      continue;
    for (const ActionId action : consumers_[fact]) choices_[action] = fact;
  }
}

// Nothing gives such a fact, or it is false at first and all that give it use up one other such fact.
std::vector<bool> ActionSets::facts_had_once() const {
  std::vector<bool> is_once(task_.first_derived);
  std::vector<Fact> found;
  for (Fact fact = 0; fact < task_.first_derived; ++fact) {
    is_once[fact] = givers_[fact].empty();
    if (is_once[fact]) found.push_back(fact);
  }
  for (std::size_t at = 0; at < found.size(); ++at) {
    std::map<Fact, std::size_t> givers_met;
    for (const ActionId action : consumers_[found[at]]) {
      budget_.spend(charge::kOrderedEdge(gifts_[action].size()));
      for (const Fact fact : gifts_[action]) {
        if (++givers_met[fact] < givers_[fact].size() || is_once[fact] || test_bit(task_.initial, fact))
          continue;
        is_once[fact] = true;
        found.push_back(fact);
      }
    }
  }
  return is_once;
}

void ActionSets::state_formula() {
  const auto add_unless_given = [&](int literal, Fact fact) {
    std::vector<int> clause = by_choices(givers_[fact]);
    clause.push_back(literal);
    solver_.add_clause(clause);
  };
  for (ActionId action = 0; action < task_.action_count() && !budget_.exhausted(); ++action) {
    for (const Fact fact : task_.preconditions[action]) {
      if (fact < task_.first_derived && !test_bit(task_.initial, fact))
        solver_.add_clause(std::array{-used(action), reached(fact)});
    }
  }
  const std::vector<bool> is_once = facts_had_once();
  for (Fact fact = 0; fact < task_.first_derived && !budget_.exhausted(); ++fact) {
    if (!test_bit(task_.initial, fact)) add_unless_given(-reached(fact), fact);
    if (is_once[fact] && !consumers_[fact].empty()) {
      const std::vector<int> literals = by_choices(consumers_[fact]);
      allow_one_of(literals);
      for (const int literal : literals) solver_.add_clause(std::array{-literal, reached(fact)});
    }
    if (!std::ranges::binary_search(task_.goal, fact)) continue;
    solver_.add_clause(std::array{reached(fact)});
    const int is_undone = new_variable();
    for (const int literal : by_choices(deleters_[fact])) solver_.add_clause(std::array{-literal, is_undone});
    add_unless_given(-is_undone, fact);
    for (const ActionId consumer : is_once[fact] ? consumers_[fact] : std::span<const ActionId>())
      solver_.add_clause(std::array{-used(consumer)});
  }
}

// A literal for "one of them is used", where they all use up one fact.
int ActionSets::any_of(const std::vector<ActionId>& actions) {
  if (actions.size() == 1) return used(actions.front());
  const auto [entry, is_new] = groups_.try_emplace(actions, 0);
  if (!is_new) return entry->second;
  const int any = entry->second = new_variable();
  std::vector<int> literals;
  for (const ActionId action : actions) {
    solver_.add_clause(std::array{-literals.emplace_back(used(action)), any});
  }
  if (actions.size() == consumers_[choices_[actions.front()]].size()) allow_one_of(literals);
  literals.push_back(-any);
  solver_.add_clause(literals);
  return any;
}

// One literal for those of each choice. The solver then learns about choices, not about all the ways to make
// them.
std::vector<int> ActionSets::by_choices(std::span<const ActionId> actions) {
  std::map<Fact, std::vector<ActionId>> groups;
  std::vector<int> literals;
  for (const ActionId action : actions)
    choices_[action] == kNoFact ? literals.push_back(used(action))
                                : groups[choices_[action]].push_back(action);
  for (const auto& [choice, group] : groups) {
    literals.push_back(any_of(group));
    const std::vector all(consumers_[choice].begin(), consumers_[choice].end());
    if (all.size() > group.size()) solver_.add_clause(std::array{-literals.back(), any_of(all)});
  }
  return literals;
}

void ActionSets::allow_one_of(std::span<const int> literals) {
  std::vector<int> group;
  const auto exclude_pairs = [&] {
    for (std::size_t second = 1; second < group.size(); ++second) {
      for (std::size_t first = 0; first < second; ++first)
        solver_.add_clause(std::array{-group[first], -group[second]});
    }
  };
  for (const int next : literals) {
    if (group.size() == kMostPairwise) {
      exclude_pairs();
      const int any = new_variable();
      for (const int literal : group) solver_.add_clause(std::array{-literal, any});
      group.assign(1, any);
    }
    group.push_back(next);
  }
  exclude_pairs();
}

std::optional<std::vector<bool>> ActionSets::next(bool* has_advanced) {
  std::vector<ActionId> chosen;
  do {
    if (solver_.solve(kUnlimited) != SatSolver::Answer::satisfiable) return std::nullopt;
    budget_.spend(charge::kSolverVariable(static_cast<std::uint64_t>(variables_)));
    if (has_advanced != nullptr) *has_advanced = true;
    chosen.clear();
    for (ActionId action = 0; action < task_.action_count(); ++action) {
      if (solver_.is_true(used(action))) chosen.push_back(action);
    }
  } while (forbid_circles(chosen));
  std::vector<bool> is_past = actions_past(chosen);
  clause_.clear();
  for (ActionId action = 0; action < task_.action_count(); ++action) {
    if (is_past[action]) clause_.push_back(used(action));
  }
  solver_.add_clause(clause_);
  return is_past;
}

// Without time, actions may give each other what they need in a circle. Circles within one kind of atom make
// for the strongest clauses, so no others are looked for.
bool ActionSets::forbid_circles(std::span<const ActionId> chosen) {
  const auto kind_of = [&](Fact atom) { return kinds_.empty() ? 0 : kinds_[atom]; };
  const auto is_new_atom = [&](Fact fact) {
    return fact < task_.first_negation && !test_bit(task_.initial, fact);
  };
  // By atom that the chosen actions need: for each that gives it, the others of its kind which that one
  // needs.
  std::map<Fact, std::vector<std::vector<Fact>>> open;
  for (const ActionId action : chosen) {
    for (const Fact fact : task_.preconditions[action]) {
      if (is_new_atom(fact)) open.try_emplace(fact);
    }
  }
  for (const ActionId action : chosen) {
    for (const Fact gift : gifts_[action]) {
      if (!open.contains(gift)) continue;
      std::vector<Fact>& needs = open[gift].emplace_back();
      for (const Fact need : task_.preconditions[action]) {
        if (is_new_atom(need) && kind_of(need) == kind_of(gift)) needs.push_back(need);
      }
    }
  }
  const auto is_open = [&](Fact atom) { return open.contains(atom); };
  const auto is_founded = [&](const auto& entry) {
    return std::ranges::any_of(entry.second,
                               [&](const auto& needs) { return std::ranges::none_of(needs, is_open); });
  };
  do {
    budget_.spend(charge::kOrderedEdge(4 * open.size()));
  } while (std::erase_if(open, is_founded) > 0);

  std::vector<bool> is_done(open.empty() ? 0 : task_.first_negation);
  for (const auto& entry : open) {
    if (is_done[entry.first]) continue;
    std::vector<Fact> circle{entry.first};
    for (std::size_t at = 0; at < circle.size(); ++at) {
      is_done[circle[at]] = true;
      for (const std::vector<Fact>& needs : open[circle[at]]) {
        const Fact need = *std::ranges::find_if(needs, is_open);
        if (std::ranges::count(circle, need) == 0) circle.push_back(need);
      }
    }
    std::ranges::sort(circle);
    demand_way_into(circle);
  }
  return !open.empty();
}

void ActionSets::demand_way_into(std::span<const Fact> circle) {
  const auto is_inside = [&](Fact fact) { return std::ranges::binary_search(circle, fact); };
  const int is_entered = new_variable();
  std::vector<int> clause{-is_entered};
  for (const Fact fact : circle) {
    solver_.add_clause(std::array{-reached(fact), is_entered});
    budget_.spend(charge::kOrderedEdge(givers_[fact].size()));
    std::vector<ActionId> ways_in;
    for (const ActionId giver : givers_[fact]) {
      if (std::ranges::none_of(task_.preconditions[giver], is_inside)) ways_in.push_back(giver);
    }
    for (const int literal : by_choices(ways_in)) clause.push_back(literal);
  }
  solver_.add_clause(clause);
}

// To commit is to delete what nothing gives, or to add what nothing deletes.
std::vector<bool> ActionSets::actions_past(std::span<const ActionId> chosen) const {
  std::vector<bool> is_changed(task_.first_derived);
  for (const ActionId action : chosen) {
    for (const auto facts : {task_.adds[action], task_.deletes[action]}) {
      for (const Fact fact : facts) is_changed[fact] = true;
    }
  }
  std::vector<bool> is_past(task_.action_count());
  for (Fact fact = 0; fact < task_.first_derived; ++fact) {
    if (is_changed[fact] || !(givers_[fact].empty() || deleters_[fact].empty())) continue;
    for (const ActionId action : deleters_[fact]) is_past[action] = true;
    for (const ActionId action : givers_[fact])
      is_past[action] = is_past[action] || std::ranges::binary_search(task_.adds[action], fact);
  }
  budget_.spend(charge::kOrderedEdge(task_.action_count()));
  return is_past;
}

void search_within_commitments(Search& search, const Grounding& names, const FirstPlanAids& aids) {
  Budget& budget = search.budget;
  const GroundTask& task = search.task;
  std::optional<ActionSets> sets;
  if (!task.numbers && task.action_count() <= kMostCommittedActions)
    sets.emplace(task, names.atom_predicates, budget, search.random);
  unsigned tries = 0;
  for (Ticks effort = kFirstCommittedEffort; sets && !search.plan();) {
    const std::optional<std::vector<bool>> is_left_out =
        sets->next(tries++ < kPromisingSets ? aids.has_advanced : nullptr);
    // The other searches would do as well.
    if (!is_left_out ||
        4 * static_cast<std::size_t>(std::ranges::count(*is_left_out, true)) < task.action_count())
      break;
    const auto search_by_width = [&](Search& own) { width_search(own, WidthStyle::goals, aids); };
    if (!PrunedTask(task, *is_left_out, budget).search_briefly(search, effort, search_by_width))
      effort += effort / 4;
  }
  if (!search.plan() && !budget.exhausted()) search.wanted = kUnlimited;
}

}  // namespace bdpo2
