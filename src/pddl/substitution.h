// Copies formulas from one schema or rule into another, with terms in place of variables.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

// How the objects that a term can stand for lie to those of a type.
enum class Fit { never, sometimes, always };
Fit fit_of(const LiftedTask& task, const std::vector<Variable>& variables, const Term& term, TypeId type);

// A side of the comparison that `literal` stands for, over the literal's own terms.
Expression side_of(const Condition& literal, Expression side);

class Substitution {
 public:
  // The two lists may be one. If they are not, every free variable must be given a term.
  Substitution(const std::vector<Variable>& from, std::vector<Variable>& to) : from_(from), to_(to) {}

  void set(VariableId variable, Term term) { terms_[variable] = term; }
  bool is_set(VariableId variable) const { return terms_.contains(variable); }
  // Gives it a new variable.
  VariableId rename(VariableId variable);

  Term operator()(const Term& term) const;
  Expression operator()(Expression expression) const;
  // Its quantifiers get new variables.
  Condition operator()(const Condition& condition);

 private:
  const std::vector<Variable>& from_;
  std::vector<Variable>& to_;
  std::map<VariableId, Term> terms_;
};

}  // namespace bdpo2::pddl
