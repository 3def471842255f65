// A ground task: the whole grounded problem, or the small task compiled from a window.
//
// Every condition is a list of facts that must be true. Facts are numbered in three ranges:
//   [0, first_negation)              atoms
//   [first_negation, first_derived)  negations: "not p" is added by p's deleters and deleted by p's adders
//   [first_derived, fact_count)      derived facts, which axioms settle; disjunctions become these too
// Atoms and negations are the basic facts. Every list of facts is sorted and free of duplicates.
// In a numeric task the first derived facts are comparisons, which the values settle (numbers/numbers.h).
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "support/bits.h"
#include "support/cost.h"
#include "support/rows.h"

namespace bdpo2 {

using Fact = std::uint32_t;
using ActionId = std::uint32_t;
using GroundPlan = std::vector<ActionId>;

constexpr Fact kNoFact = std::numeric_limits<Fact>::max();
constexpr ActionId kNoAction = std::numeric_limits<ActionId>::max();

// One bit a fact, derived facts included. Then, in a numeric task, the values of the fluents.
using State = std::vector<Word>;
using StateView = std::span<const Word>;

// Where an add and a delete of one fact both fire, the add wins for an atom, so the delete wins for a
// negation.
struct ConditionalEffects {
  // Action a has the effects [first[a], first[a + 1]). Empty in a task with none.
  std::vector<std::uint32_t> first;
  Rows<Fact> conditions;
  Rows<Fact> adds;
  Rows<Fact> deletes;

  std::size_t size() const { return conditions.size(); }
  std::uint32_t begin_of(ActionId action) const { return first.empty() ? 0 : first[action]; }
  std::uint32_t end_of(ActionId action) const { return first.empty() ? 0 : first[action + 1]; }
};

// A head is true if all of its body is, and none of its negated body. Sorted by stratum; the axioms of one
// head share a stratum, and a negated body holds only derived facts of lower strata.
struct Axioms {
  std::vector<Fact> heads;
  Rows<Fact> bodies;
  Rows<Fact> negated_bodies;
  std::vector<std::uint32_t> strata;

  std::size_t size() const { return heads.size(); }
};

struct Numbers;
class Objective;

struct GroundTask {
  Fact first_negation = 0;
  Fact first_derived = 0;
  Fact fact_count = 0;

  // A row an action. An action's unconditional adds and deletes are disjoint.
  Rows<Fact> preconditions;
  Rows<Fact> adds;
  Rows<Fact> deletes;
  std::vector<Cost> costs;  // Where costs vary, the least that the action can cost.
  ConditionalEffects effects;
  Axioms axioms;

  State initial;  // With its derived facts settled.
  std::vector<Fact> goal;

  // The opposite of each basic fact, or kNoFact. A basic fact in an effect's condition or an axiom's body has
  // one, which lets footprints say that it is false.
  std::vector<Fact> opposites;
  // By basic fact, or empty: a name for its variable. No reachable state has two facts of one variable.
  std::vector<Fact> variables;

  std::shared_ptr<const Numbers> numbers;  // Null in a classical task.
  Fact comparison_count = 0;
  std::size_t value_words = 0;
  std::size_t addends_per_step = 0;  // How many a step adds up, on average.
  bool costs_vary = false;           // Some action's cost depends on the state.

  // Null if a plan costs what its steps do. Otherwise their costs only stand in for it (objective.h).
  std::shared_ptr<const Objective> objective;

  std::size_t action_count() const { return costs.size(); }
  std::size_t fact_words() const { return words_for(fact_count); }
  std::size_t state_words() const { return fact_words() + value_words; }
  StateView facts_of(StateView state) const { return state.first(fact_words()); }
  bool is_strips() const { return effects.size() == 0 && first_derived == fact_count && !numbers; }
  bool is_comparison(Fact fact) const { return fact - first_derived < comparison_count; }
  // The axioms and addends that a step goes through, for the work charges.
  std::size_t settling_size() const { return axioms.size() + addends_per_step; }
  std::size_t bytes() const;

  bool has_actions(std::span<const ActionId> plan) const {
    return std::all_of(plan.begin(), plan.end(), [&](ActionId action) { return action < action_count(); });
  }

  Cost cost_in(StateView state, ActionId action) const {
    return costs_vary ? varying_cost(state, action) : costs[action];
  }
  // Where costs vary, the steps must apply from `start`, or for `cost_of` from the initial state.
  Cost cost_from(StateView start, std::span<const ActionId> steps) const;
  Cost cost_of(std::span<const ActionId> plan) const { return cost_from(initial, plan); }

 private:
  Cost varying_cost(StateView state, ActionId action) const;
};

inline bool holds(StateView state, std::span<const Fact> facts) {
  for (const Fact fact : facts) {
    if (!test_bit(state, fact)) return false;
  }
  return true;
}

inline bool holds_any(StateView state, std::span<const Fact> facts) {
  for (const Fact fact : facts) {
    if (test_bit(state, fact)) return true;
  }
  return false;
}

}  // namespace bdpo2
