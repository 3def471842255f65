#pragma once

#include <deque>
#include <span>
#include <vector>

#include "pddl/lifted_task.h"
#include "support/bits.h"
#include "task/grounding/relation.h"

namespace bdpo2::grounding {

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
  Relation& new_relation(std::uint32_t arity) { return relations_.emplace_back(arity); }

  // How many comparisons without a value the joins so far have met.
  std::size_t valueless_comparisons() const { return valueless_comparisons_; }
  void count_valueless(std::size_t comparisons) { valueless_comparisons_ += comparisons; }

 private:
  const pddl::LiftedTask& task_;
  Effort& effort_;
  std::deque<Relation> relations_;
  std::vector<bool> changes_;
  std::vector<std::uint32_t> initial_counts_;
  Relation* equality_ = nullptr;
  std::vector<Relation*> type_relations_;
  std::vector<std::vector<Word>> type_members_;
  std::size_t valueless_comparisons_ = 0;
};

}  // namespace bdpo2::grounding
