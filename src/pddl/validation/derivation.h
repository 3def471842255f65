#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "pddl/validation/evaluator.h"

namespace bdpo2::pddl {

// Computes a derived predicate only when a condition asks for it and something it rests on has changed.
class Derivation {
 public:
  Derivation(const LiftedTask& task, Evaluator& evaluator);

  void note_change(PredicateId predicate);
  void note_new_values();
  // Brings the derived predicates of `condition` up to date. It uses the evaluator's binding.
  void refresh(const Condition& condition);

 private:
  struct RuleQuery {
    const Rule* rule = nullptr;
    Query query;
    std::size_t last_round = 0;
  };
  struct Node {
    bool stale = false;
    bool in_progress = false;
    std::vector<PredicateId> inputs;
    std::vector<PredicateId> readers;
    std::vector<RuleQuery> rules;    // That derive the predicate.
    std::vector<RuleQuery> updates;  // To run on a new atom of it.
  };

  void derive(std::span<const PredicateId> stratum);
  void fire(const RuleQuery& rule, Tuple seed);

  const LiftedTask& task_;
  Evaluator& evaluator_;
  std::vector<Node> nodes_;             // By predicate; empty if none is derived.
  std::vector<PredicateId> comparing_;  // Those whose rules read fluents.
  AtomList found_;
  std::size_t round_ = 0;
};

}  // namespace bdpo2::pddl
