#include "search/resequencing/setups.h"

#include <algorithm>
#include <map>

namespace bdpo2 {
namespace {

using Variable = Setups::Variable;

struct Trade {
  ActionId action;
  Fact from;
  Fact to;
  Fact given_back = kNoFact;
  Fact taken = kNoFact;
};

std::span<const Fact> atoms_among(const GroundTask& task, std::span<const Fact> facts) {
  return facts.first(std::lower_bound(facts.begin(), facts.end(), task.first_negation) - facts.begin());
}

bool needs(const GroundTask& task, ActionId action, Fact fact) {
  return std::ranges::binary_search(task.preconditions[action], fact);
}

// By the atom that they leave. An action with two of each kind of effect can be read in four ways.
Rows<Trade> possible_trades(const GroundTask& task) {
  return Rows<Trade>::grouped(task.first_negation, [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      const auto adds = atoms_among(task, task.adds[action]);
      const auto deletes = atoms_among(task, task.deletes[action]);
      if (adds.size() != deletes.size() || adds.size() > 2 ||
          !std::ranges::all_of(deletes, [&](Fact fact) { return needs(task, action, fact); }))
        continue;
      if (adds.size() == 1) emit(deletes[0], Trade{action, deletes[0], adds[0]});
      for (unsigned way = 0; way < 4 && adds.size() == 2; ++way) {
        const unsigned from = way / 2;
        const unsigned to = way % 2;
        emit(deletes[from], Trade{action, deletes[from], adds[to], adds[1 - to], deletes[1 - from]});
      }
    }
  });
}

// Those within the group. The ones with side effects count only if all trades agree on the shadows.
std::vector<Trade> trades_in(std::span<const Fact> group, const Rows<Trade>& possible) {
  std::vector<Trade> trades;
  std::map<Fact, Fact> shadows;
  bool agree = true;
  for (const Fact fact : group) {
    for (const Trade& trade : possible[fact]) {
      if (!std::ranges::binary_search(group, trade.to)) continue;
      trades.push_back(trade);
      agree = agree && shadows.emplace(trade.from, trade.given_back).first->second == trade.given_back &&
              shadows.emplace(trade.to, trade.taken).first->second == trade.taken;
    }
  }
  if (!agree) std::erase_if(trades, [](const Trade& trade) { return trade.taken != kNoFact; });
  return trades;
}

// Mutex groups with trades, which share no fact and no trade.
struct Candidates {
  Candidates(const GroundTask& task, const Rows<Fact>& mutex_groups)
      : of_fact(task.fact_count, Setups::kNone) {
    const Rows<Trade> possible = possible_trades(task);
    std::vector<bool> is_taken(task.first_negation);
    for (std::size_t group = 0; group < mutex_groups.size() && !possible.items().empty(); ++group) {
      const auto facts = mutex_groups[group];
      if (std::ranges::any_of(facts, [&](Fact fact) { return is_taken[fact]; })) continue;
      std::vector<Trade> found = trades_in(facts, possible);
      std::erase_if(found, [&](const Trade& trade) {
        return trade.taken != kNoFact &&
               (of_fact[trade.taken] != Setups::kNone || of_fact[trade.given_back] != Setups::kNone);
      });
      if (found.empty()) continue;
      for (const Fact fact : facts) {
        of_fact[fact] = static_cast<Variable>(trades.size());
        is_taken[fact] = true;
      }
      for (const Trade& trade : found) {
        if (trade.taken != kNoFact) is_taken[trade.taken] = is_taken[trade.given_back] = true;
      }
      trades.push_back(std::move(found));
    }
    for (Fact fact = task.first_negation; fact < task.fact_count; ++fact)
      of_fact[fact] = of_fact[task.opposites[fact]];
  }

  // By candidate: whether every action that changes it uses up the value that it finds.
  std::vector<bool> always_consumed(const GroundTask& task) const {
    std::vector<bool> holds(trades.size(), true);
    for (ActionId action = 0; action < task.action_count() && !trades.empty(); ++action) {
      const auto deletes = atoms_among(task, task.deletes[action]);
      const auto check = [&](Fact fact) {
        if (of_fact[fact] == Setups::kNone || !holds[of_fact[fact]]) return;
        holds[of_fact[fact]] = std::ranges::any_of(deletes, [&](Fact other) {
          return of_fact[other] == of_fact[fact] && needs(task, action, other);
        });
      };
      std::ranges::for_each(atoms_among(task, task.adds[action]), check);
      std::ranges::for_each(deletes, check);
    }
    return holds;
  }

  // By candidate: its number as a setup variable, or kNone.
  std::vector<Variable> number_variables(const GroundTask& task) const {
    const std::vector<bool> is_variable = always_consumed(task);
    std::vector<Variable> numbers(trades.size(), Setups::kNone);
    Variable count = 0;
    for (Variable own = 0; own < trades.size(); ++own) {
      const auto needs_another = [&](const Trade& trade) {
        return std::ranges::any_of(task.preconditions[trade.action], [&](Fact fact) {
          return of_fact[fact] != own && of_fact[fact] != Setups::kNone && is_variable[of_fact[fact]];
        });
      };
      if (is_variable[own] && std::ranges::none_of(trades[own], needs_another)) numbers[own] = count++;
    }
    return numbers;
  }

  std::vector<Variable> of_fact;  // Negations go with their atoms.
  std::vector<std::vector<Trade>> trades;
};

}  // namespace

Setups::Setups(const GroundTask& task, const Rows<Fact>& mutex_groups, Budget& budget)
    : nowhere(task.fact_count) {
  if (!task.is_strips()) return;
  budget.spend(charge::kRecognisedAction(task.action_count()));
  const Candidates candidates(task, mutex_groups);
  const std::vector<Variable> chosen = candidates.number_variables(task);
  std::vector<Trade> trades;
  for (std::size_t candidate = 0; candidate < chosen.size(); ++candidate) {
    if (chosen[candidate] == kNone) continue;
    domains.emplace_back();
    trades.insert(trades.end(), candidates.trades[candidate].begin(), candidates.trades[candidate].end());
  }
  if (domains.empty()) return;

  variables.assign(task.fact_count, kNone);
  numbers.resize(nowhere + 1);
  for (Fact fact = 0; fact < task.fact_count; ++fact) {
    if (candidates.of_fact[fact] != kNone) variables[fact] = chosen[candidates.of_fact[fact]];
    if (variables[fact] == kNone || fact >= task.first_negation) continue;
    numbers[fact] = domains[variables[fact]].size++;
  }
  is_setup.resize(task.action_count());
  shadows.assign(nowhere + 1, kNoFact);
  for (const Trade& trade : trades) {
    Domain& domain = domains[variables[trade.to]];
    is_setup[trade.action] = true;
    shadows[trade.from] = trade.given_back;
    shadows[trade.to] = trade.taken;
    domain.has_shadows |= trade.taken != kNoFact;
    has_shadows |= domain.has_shadows;
    for (const Fact fact : task.preconditions[trade.action])
      domain.is_conditional |= variables[fact] == kNone;
  }
  const auto changes = [&](Fact Trade::*near_end, Fact Trade::*far_end) {
    return Rows<Change>::grouped(task.first_negation, [&](auto emit) {
      for (const Trade& trade : trades) emit(trade.*near_end, Change{trade.*far_end, trade.action});
    });
  };
  leaving = changes(&Trade::from, &Trade::to);
  arriving = changes(&Trade::to, &Trade::from);
  achievers = Rows<ActionId>::grouped(task.first_negation, [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      if (is_setup[action]) continue;
      for (const Fact fact : atoms_among(task, task.adds[action])) {
        if (!is_value(fact)) emit(fact, action);
      }
    }
  });
}

}  // namespace bdpo2
