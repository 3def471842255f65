#include "search/sat/step_encoding.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <span>
#include <utility>

#include "search/heuristics/mutexes.h"
#include "search/sat/step_order.h"
#include "support/charges.h"
#include "support/sort_unique.h"
#include "support/sorted_run.h"

namespace bdpo2 {
namespace {

constexpr std::size_t kLargestPairwiseGroup = 6;
// Stands for the stride, until that is known.
constexpr int kNextState = 1 << 30;

int in_next_state(int literal) {
  return literal > 0 ? literal + kNextState : literal - kNextState;
}

// A basic fact and its opposite share a variable, which is true where the atom is.
std::vector<int> fact_literals(const GroundTask& task, int& variables) {
  std::vector<int> literals(task.fact_count);
  for (Fact fact = 0; fact < task.fact_count; ++fact) {
    const bool is_negation = fact >= task.first_negation && fact < task.first_derived;
    const Fact atom = is_negation && fact < task.opposites.size() ? task.opposites[fact] : kNoFact;
    literals[fact] = atom != kNoFact ? -literals[atom] : is_negation ? -++variables : ++variables;
  }
  return literals;
}

class StepEncoder {
 public:
  StepEncoder(const GroundTask& task, const FirstPlanAids& aids, std::size_t most_literals, Budget& budget)
      : task_(task), aids_(aids), most_literals_(most_literals), budget_(budget) {
    result_.literals = fact_literals(task, variables_);
    state_variables_ = variables_;
    uses_.resize(2 * static_cast<std::size_t>(variables_) + 2);
    makers_.resize(uses_.size());
  }

  std::optional<StepEncoding> run() && {
    if (!define_derived_facts()) return std::nullopt;
    state_mutexes();
    result_.state_clauses = std::exchange(clauses_, {});
    result_.actions = step_order(task_, budget_);
    result_.first_action = variables_ + 1;
    variables_ += static_cast<int>(result_.actions.size());
    for (std::size_t place = 0; place < result_.actions.size(); ++place) {
      encode_action(result_.actions[place], result_.first_action + static_cast<int>(place));
      if (is_too_much()) return std::nullopt;
    }
    for (int variable = 1; variable <= state_variables_ - derived_count(); ++variable) {
      for (const int literal : {variable, -variable}) {
        explain_change(literal);
        keep_from_spoiling(literal);
      }
      if (is_too_much()) return std::nullopt;
    }
    result_.stride = variables_;
    for (int& literal : clauses_) {
      if (std::abs(literal) > kNextState) literal += (literal > 0 ? 1 : -1) * (variables_ - kNextState);
    }
    result_.step_clauses = std::move(clauses_);
    return std::move(result_);
  }

 private:
  // Of a literal, by an action or one of its effects.
  struct Use {
    int variable;
    bool spoils;  // Otherwise it needs it.
  };

  static std::size_t index_of(int literal) {
    return 2 * static_cast<std::size_t>(std::abs(literal)) + (literal < 0 ? 1 : 0);
  }
  int derived_count() const { return static_cast<int>(task_.fact_count - task_.first_derived); }
  int literal_of(Fact fact) const { return result_.literals[fact]; }
  bool is_too_much() {
    return clauses_.size() + result_.state_clauses.size() > most_literals_ || budget_.exhausted();
  }

  void add(std::span<const int> clause) {
    clauses_.insert(clauses_.end(), clause.begin(), clause.end());
    clauses_.push_back(0);
    ++result_.clause_count;
    budget_.spend(charge::kEncodedLiteral(clause.size()));
  }
  void add(std::initializer_list<int> clause) { add(std::span(clause.begin(), clause.size())); }

  int conjunction(std::vector<int> parts) {
    if (parts.size() == 1) return parts[0];
    const int whole = ++variables_;
    for (int& part : parts) {
      add({-whole, part});
      part = -part;
    }
    parts.push_back(whole);
    add(parts);
    return whole;
  }

  bool define_derived_facts() {
    const Axioms& axioms = task_.axioms;
    std::optional<std::vector<std::vector<Fact>>> sources = basic_sources(task_, most_literals_, budget_);
    if (!sources) return false;
    sources_ = std::move(*sources);
    std::vector<std::vector<int>> ways(sources_.size());
    for (std::size_t axiom = 0; axiom < axioms.size(); ++axiom) {
      std::vector<int> parts;
      for (const Fact fact : axioms.bodies[axiom]) parts.push_back(literal_of(fact));
      for (const Fact fact : axioms.negated_bodies[axiom]) parts.push_back(-literal_of(fact));
      const int body = conjunction(std::move(parts));
      add({-body, literal_of(axioms.heads[axiom])});
      ways[axioms.heads[axiom] - task_.first_derived].push_back(body);
    }
    for (Fact fact = task_.first_derived; fact < task_.fact_count; ++fact) {
      std::vector<int>& clause = ways[fact - task_.first_derived];
      clause.push_back(-literal_of(fact));
      add(clause);
    }
    return true;
  }

  // They follow from the other clauses, but the solver would be slow to see that.
  void state_mutexes() {
    for (std::size_t group = 0; aids_.mutex_groups != nullptr && group < aids_.mutex_groups->size(); ++group)
      at_most_one((*aids_.mutex_groups)[group]);
    if (aids_.mutexes == nullptr) return;
    const Mutexes& mutexes = *aids_.mutexes;
    const Rows<std::uint32_t> groups_of = aids_.mutex_groups != nullptr
                                              ? inverted(*aids_.mutex_groups, task_.first_derived)
                                              : inverted({}, task_.first_derived);
    std::vector<Word> covered;
    // No more clauses than the actions have.
    std::size_t room = task_.preconditions.items().size() + task_.adds.items().size();
    for (Fact fact = 0; fact < task_.first_derived; ++fact) {
      if (mutexes.exclude(fact, fact)) {
        add({-literal_of(fact)});
        continue;
      }
      covered.assign(mutexes.on_plans[fact].begin(), mutexes.on_plans[fact].end());
      for (const std::uint32_t group : groups_of[fact]) {
        for (const Fact other : (*aids_.mutex_groups)[group]) set_bit(covered, other);
      }
      budget_.spend(charge::kEncodedLiteral(covered.size() / 4));
      for_each_bit(
          words_for(fact), [&](std::size_t word) { return ~covered[word]; },
          [&](Fact other) {
            if (room == 0 || other >= fact || mutexes.exclude(other, other)) return;
            --room;
            add({-literal_of(fact), -literal_of(other)});
          });
    }
  }

  void at_most_one(std::span<const Fact> facts) {
    int some_earlier = 0;
    for (std::size_t place = 0; place < facts.size(); ++place) {
      const int literal = literal_of(facts[place]);
      if (facts.size() <= kLargestPairwiseGroup) {
        for (const Fact earlier : facts.first(place)) add({-literal, -literal_of(earlier)});
        continue;
      }
      if (some_earlier != 0) add({-some_earlier, -literal});
      some_earlier = either(some_earlier, literal);
    }
  }

  // A literal that each of the two implies. The first may be 0, for none.
  int either(int first, int second) {
    if (first == 0) return second;
    const int result = ++variables_;
    add({-first, result});
    add({-second, result});
    return result;
  }

  void watch(Fact fact, int action) {
    const std::span<const Fact> basic =
        fact < task_.first_derived ? std::span<const Fact>(&fact, 1) : sources_[fact - task_.first_derived];
    for (const Fact source : basic) {
      for (const int literal : {literal_of(source), -literal_of(source)}) need(literal, action);
    }
    budget_.spend(charge::kEncodedLiteral(basic.size()));
  }

  void need(int literal, int action) {
    std::vector<Use>& uses = uses_[index_of(literal)];
    if (uses.empty() || uses.back().variable != action) uses.push_back({action, false});
  }

  void encode_action(ActionId action, int variable) {
    for (const Fact fact : task_.preconditions[action]) {
      add({-variable, literal_of(fact)});
      fact < task_.first_derived ? need(literal_of(fact), variable) : watch(fact, variable);
    }
    changes_.clear();
    const auto note_changes = [&](std::span<const Fact> adds, std::span<const Fact> deletes, int cause) {
      for (const Fact fact : adds) changes_.emplace_back(literal_of(fact), cause);
      for (const Fact fact : deletes) changes_.emplace_back(-literal_of(fact), cause);
    };
    note_changes(task_.adds[action], task_.deletes[action], variable);
    const ConditionalEffects& effects = task_.effects;
    for (std::uint32_t effect = effects.begin_of(action); effect < effects.end_of(action); ++effect) {
      std::vector<int> parts{variable};
      for (const Fact fact : effects.conditions[effect]) {
        parts.push_back(literal_of(fact));
        watch(fact, variable);
      }
      note_changes(effects.adds[effect], effects.deletes[effect], conjunction(std::move(parts)));
    }
    sort_unique(changes_);
    for (const auto& [literal, cause] : changes_) {
      clause_ = {-cause, in_next_state(literal)};
      // An effect that makes the atom true wins.
      if (literal < 0) {
        for (const auto& winner : run_with_key(changes_, -literal, &std::pair<int, int>::first))
          clause_.push_back(winner.second);
      }
      add(clause_);
      makers_[index_of(literal)].push_back(cause);
      uses_[index_of(-literal)].push_back({cause, true});
    }
  }

  void explain_change(int literal) {
    std::vector<int> clause = std::move(makers_[index_of(literal)]);
    clause.insert(clause.end(), {literal, -in_next_state(literal)});
    add(clause);
  }

  void keep_from_spoiling(int literal) {
    int is_spoilt = 0;
    clause_.clear();
    for (const Use& use : uses_[index_of(literal)]) {
      if (use.spoils) {
        clause_.push_back(use.variable);
        continue;
      }
      if (is_spoilt == 0 && clause_.size() == 1) {
        is_spoilt = clause_[0];
      } else if (!clause_.empty()) {
        if (is_spoilt != 0) clause_.push_back(is_spoilt);
        is_spoilt = ++variables_;
        for (const int spoiler : clause_) add({-spoiler, is_spoilt});
      }
      clause_.clear();
      if (is_spoilt != 0) add({-is_spoilt, -use.variable});
    }
  }

  const GroundTask& task_;
  const FirstPlanAids& aids_;
  const std::size_t most_literals_;
  Budget& budget_;
  StepEncoding result_;
  int variables_ = 0;
  int state_variables_ = 0;
  std::vector<int> clauses_;
  std::vector<std::vector<Fact>> sources_;  // By derived fact.
  std::vector<std::vector<Use>> uses_;      // By literal, in the order of the actions.
  std::vector<std::vector<int>> makers_;    // By literal.
  std::vector<std::pair<int, int>>
      changes_;  // Of one action: a literal, and the variable that brings it about.
  std::vector<int> clause_;
};

}  // namespace

std::optional<StepEncoding> encode_step(const GroundTask& task, const FirstPlanAids& aids,
                                        std::size_t most_literals, Budget& budget) {
  if (task.numbers) return std::nullopt;
  return StepEncoder(task, aids, most_literals, budget).run();
}

}  // namespace bdpo2
