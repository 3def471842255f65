#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "pddl/expressions.h"
#include "pddl/lifted_task.h"
#include "pddl/validation/query.h"
#include "pddl/validation/relation.h"

namespace bdpo2::pddl {

bool has_type(const LiftedTask& task, ObjectId object, TypeId type);

// Holds the true atoms and the values of a state, at first the initial one, and runs queries on them.
class Evaluator {
 public:
  // Returns true to stop the search.
  using Report = std::function<bool()>;

  explicit Evaluator(const LiftedTask& task);

  Relation& relation(PredicateId predicate) { return relations_[predicate]; }

  // These are only for a numeric task.
  using FluentName = std::pair<FunctionId, std::vector<ObjectId>>;
  using OldValues = std::vector<std::pair<FluentName, std::optional<Number>>>;
  Function& fluent(FunctionId function) { return changed_functions_[function]; }
  void set_value(const FluentName& name, const Number& value);
  // From now on `set_value` keeps what it replaces.
  void record_old_values() { records_old_values_ = true; }
  OldValues take_old_values() { return std::exchange(old_values_, {}); }
  // Off the record.
  void swap_value(const FluentName& name, std::optional<Number>& value);

  // From now on each comparison that has a value adds its truth to `outcomes`; an equation, which side is
  // larger.
  void record_comparisons(std::vector<int>& outcomes) { outcomes_ = &outcomes; }

  // The nodes of queries that have been run.
  std::uint64_t work() const { return work_; }

  // Starts on a schema, rule or goal, whose first variables take the `arguments`.
  void enter(const std::vector<Variable>& variables, Tuple arguments = {});
  // No relation may change during a run.
  bool run(const Query& query, const Report& report = {}, Tuple seed = {});

  // Returns whether the object has the variable's type.
  bool bind(VariableId variable, ObjectId object);
  // Runs the query, and says why the first comparison that it met with no value has none. Empty if all had
  // one.
  std::string missing_value_in(const Query& query);

  ObjectId value(const Term& term) const { return term.is_variable ? binding_[term.index] : term.index; }
  // Valid until the next call of any method.
  Tuple values(const std::vector<Term>& terms);
  // For an expression over the variables that were entered, and for the sides of a comparison with these
  // terms.
  Valuation valuation() const { return {functions(), binding_}; }
  Valuation valuation(const std::vector<Term>& terms) { return {functions(), values(terms)}; }

 private:
  std::span<const Function> functions() const {
    return task_.is_numeric ? changed_functions_ : task_.functions;
  }
  bool succeeds(const Query& query);
  bool is_true(const Condition& literal);
  bool fits(const Query& match, Tuple tuple);
  bool join(const Query& match);

  const LiftedTask& task_;
  std::vector<Relation> relations_;
  std::vector<Function> changed_functions_;
  const std::vector<Variable>* variables_ = nullptr;
  std::vector<ObjectId> binding_;
  std::vector<ObjectId> values_;
  const Report* report_ = nullptr;
  Tuple seed_;
  std::string* missing_value_ = nullptr;
  std::vector<int>* outcomes_ = nullptr;
  std::uint64_t work_ = 0;
  bool records_old_values_ = false;
  OldValues old_values_;
};

// Atoms that wait for a query to end before they change a relation.
class AtomList {
 public:
  void add(PredicateId predicate, Tuple objects) {
    check_atom_count(++size_);
    words_.push_back(predicate);
    words_.push_back(static_cast<std::uint32_t>(objects.size()));
    words_.insert(words_.end(), objects.begin(), objects.end());
  }

  template <typename Visit>
  void for_each(const Visit& visit) const {
    for (Tuple rest = words_; !rest.empty(); rest = rest.subspan(2 + rest[1])) {
      visit(rest[0], rest.subspan(2, rest[1]));
    }
  }

  bool empty() const { return size_ == 0; }
  void clear() {
    words_.clear();
    size_ = 0;
  }

 private:
  std::vector<std::uint32_t> words_;  // For each atom: its predicate, its arity, its objects.
  std::size_t size_ = 0;
};

}  // namespace bdpo2::pddl
