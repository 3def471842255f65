#pragma once

#include <optional>
#include <span>
#include <vector>

#include "task/grounding/database.h"

namespace bdpo2::grounding {

// An object for each variable of a schema, rule or goal.
using Binding = std::vector<pddl::ObjectId>;

inline pddl::ObjectId value_of(pddl::Term term, const Binding& binding) {
  return term.is_variable ? binding[term.index] : term.index;
}

// One thread's questions to a database. Any number may read side by side while nothing changes it.
class Reader {
 public:
  Reader(const Database& database, Effort& effort) : database_(database), effort_(effort) {}

  Effort& effort() { return effort_; }

  // Valid until the next call.
  Tuple substitute(std::span<const pddl::Term> terms, const Binding& binding) {
    if (terms.size() > scratch_.size()) scratch_.resize(terms.size());
    for (std::size_t at = 0; at < terms.size(); ++at) scratch_[at] = value_of(terms[at], binding);
    return {scratch_.data(), terms.size()};
  }
  // The atom's row, or kNone.
  std::uint32_t find(const pddl::Atom& atom, const Binding& binding) {
    effort_.spend(tuple_reads::kAtomLookup);
    return database_.atoms(atom.predicate).find(substitute(atom.terms, binding));
  }
  // False only if static atoms, equalities and static comparisons outside quantifiers rule the condition out.
  bool may_hold(const pddl::Condition& condition, const Binding& binding);
  // The same, for a join. It lets the first bindings that lack a value pass, so that the value can be named.
  bool may_propose(const pddl::Condition& filter, const Binding& binding);
  // Of the comparison as it is written, without a negation. Nothing if a side has no value.
  std::optional<bool> compare(const pddl::Atom& comparison, const Binding& binding);
  std::size_t valueless_comparisons() const { return valueless_comparisons_; }

 private:
  const Database& database_;
  const pddl::LiftedTask& task_ = database_.task();
  Effort& effort_;
  std::vector<pddl::ObjectId> scratch_;
  std::size_t valueless_comparisons_ = 0;
};

}  // namespace bdpo2::grounding
