#include "pddl/substitution.h"

#include <algorithm>
#include <utility>

#include "pddl/expressions.h"

namespace bdpo2::pddl {

Fit fit_of(const LiftedTask& task, const std::vector<Variable>& variables, const Term& term, TypeId type) {
  const std::vector<ObjectId>& members = task.types[type].objects;
  const auto is_member = [&](ObjectId object) { return std::ranges::binary_search(members, object); };
  if (!term.is_variable) return is_member(term.index) ? Fit::always : Fit::never;
  if (variables[term.index].type == type) return Fit::always;
  const std::vector<ObjectId>& objects = task.types[variables[term.index].type].objects;
  if (std::ranges::none_of(objects, is_member)) return Fit::never;
  return std::ranges::all_of(objects, is_member) ? Fit::always : Fit::sometimes;
}

Expression side_of(const Condition& literal, Expression side) {
  for_each_function(side, [&](Expression& function) {
    for (Term& term : function.terms) {
      if (term.is_variable) term = literal.atom.terms[term.index];
    }
  });
  return side;
}

VariableId Substitution::rename(VariableId variable) {
  Variable copy = from_[variable];
  to_.push_back(std::move(copy));
  const auto fresh = static_cast<VariableId>(to_.size() - 1);
  set(variable, {true, fresh});
  return fresh;
}

Term Substitution::operator()(const Term& term) const {
  const auto found = term.is_variable ? terms_.find(term.index) : terms_.end();
  return found == terms_.end() ? term : found->second;
}

Expression Substitution::operator()(Expression expression) const {
  for_each_function(expression, [&](Expression& function) {
    for (Term& term : function.terms) term = (*this)(term);
  });
  return expression;
}

Condition Substitution::operator()(const Condition& condition) {
  Condition copy{condition.kind, condition.negated, condition.atom, {}, {}, condition.if_undefined};
  for (Term& term : copy.atom.terms) term = (*this)(term);
  for (const VariableId variable : condition.variables) copy.variables.push_back(rename(variable));
  for (const Condition& part : condition.parts) copy.parts.push_back((*this)(part));
  return copy;
}

}  // namespace bdpo2::pddl
