#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "pddl/lifted_task.h"
#include "support/bits.h"
#include "task/grounding/relation.h"

namespace bdpo2::grounding {

// An object for each variable of a schema, rule or goal.
using Binding = std::vector<pddl::ObjectId>;

inline pddl::ObjectId value_of(pddl::Term term, const Binding& binding) {
  return term.is_variable ? binding[term.index] : term.index;
}

// The atoms of a task that have been reached, a relation for each predicate. The initial atoms come first.
class Database {
 public:
  Database(const pddl::LiftedTask& task, Effort& effort);

  const pddl::LiftedTask& task() const { return task_; }
  Effort& effort() { return effort_; }

  bool is_static(pddl::PredicateId predicate) const { return !changes_[predicate]; }
  bool is_initial(pddl::PredicateId predicate, std::uint32_t row) const {
    return row < initial_counts_[predicate];
  }
  Relation& atoms(pddl::PredicateId predicate) { return relations_[predicate]; }
  const Relation& atoms(pddl::PredicateId predicate) const { return relations_[predicate]; }

  // Equality and types are relations too, so that joins need no other kind of step.
  Relation& equality();
  Relation& objects_of(pddl::TypeId type);
  std::span<const Word> members_of(pddl::TypeId type);
  Relation& new_relation(std::uint32_t arity) { return relations_.emplace_back(arity, effort_); }

  // Valid until the next call.
  Tuple substitute(std::span<const pddl::Term> terms, const Binding& binding) {
    if (terms.size() > scratch_.size()) scratch_.resize(terms.size());
    for (std::size_t at = 0; at < terms.size(); ++at) scratch_[at] = value_of(terms[at], binding);
    return {scratch_.data(), terms.size()};
  }
  // The atom's row, or kNone.
  std::uint32_t find(const pddl::Atom& atom, const Binding& binding) {
    effort_.spend(tuple_reads::kAtomLookup);
    return atoms(atom.predicate).find(substitute(atom.terms, binding));
  }
  // False only if static atoms, equalities and static comparisons outside quantifiers rule the condition out.
  bool may_hold(const pddl::Condition& condition, const Binding& binding);
  // The same, for a join. It lets the first bindings that lack a value pass, so that the value can be named.
  bool may_propose(const pddl::Condition& filter, const Binding& binding);
  // Of the comparison as it is written, without a negation. Nothing if a side has no value.
  std::optional<bool> compare(const pddl::Atom& comparison, const Binding& binding);

 private:
  const pddl::LiftedTask& task_;
  Effort& effort_;
  std::deque<Relation> relations_;
  std::vector<bool> changes_;
  std::vector<std::uint32_t> initial_counts_;
  Relation* equality_ = nullptr;
  std::vector<Relation*> type_relations_;
  std::vector<std::vector<Word>> type_members_;
  std::vector<pddl::ObjectId> scratch_;
  std::size_t valueless_comparisons_ = 0;
};

}  // namespace bdpo2::grounding
