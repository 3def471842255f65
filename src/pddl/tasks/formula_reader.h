#pragma once

#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include "pddl/lifted_task.h"
#include "pddl/tasks/cost_reader.h"
#include "pddl/tasks/syntax.h"
#include "pddl/tasks/vocabulary.h"

namespace bdpo2::pddl {

// Reads the conditions and effects of one action, rule or goal, and numbers its variables.
class FormulaReader {
 public:
  FormulaReader(LiftedTask& task, Vocabulary& vocabulary, CostReader& costs)
      : task_(task), vocabulary_(vocabulary), costs_(costs) {}

  std::vector<VariableId> declare_variables(const Expr& list);
  // Ends the scope of those that were declared last.
  void forget_variables(std::size_t count) { scope_.resize(scope_.size() - count); }
  void allow_duration() { has_duration_ = true; }
  Condition read_conjunction(Exprs formulas);
  // Both add to a schema that the task has. `outer` gives the variables and the condition.
  void add_effects(Exprs formulas, SchemaId schema);
  void add_effects(const Expr& formula, Effect outer, SchemaId schema);
  Expression read_expression(const Expr& formula) const;
  // (:derived HEAD BODY)
  Rule read_rule(const Expr& section, PredicateId predicate);
  std::vector<Variable> take_variables() { return std::move(variables_); }

 private:
  struct Visible {
    std::string_view name;
    VariableId id = 0;
  };

  VariableId declare_variable(const TypedName& variable);
  const Visible* find_variable(std::string_view name) const;
  Term read_term(const Expr& term) const;
  std::vector<Term> read_terms(Exprs terms) const;
  Atom read_atom(const Expr& atom) const;

  Condition read_condition(const Expr& formula, bool negated);
  Condition read_junction(Condition::Kind kind, Exprs formulas, bool negated);
  Condition read_quantifier(Condition::Kind kind, const Expr& formula, bool negated);
  Condition read_equality(const Expr& formula, bool negated);
  Condition read_comparison(Comparison::Kind kind, const Expr& formula, bool negated);
  Expression read_function(const Expr& term) const;

  // `target` is the position in `effects()` of the effect that the enclosing `when`s and `forall`s make.
  std::vector<Effect>& effects() { return task_.schemas[schema_].effects; }
  void read_effect(const Expr& formula, std::size_t target);
  void read_nested_effect(const Expr& formula, std::size_t outer);
  Atom read_changed_atom(const Expr& atom) const;
  void read_update(Update::Kind kind, const Expr& formula, std::size_t target);

  LiftedTask& task_;
  Vocabulary& vocabulary_;
  CostReader& costs_;
  std::vector<Variable> variables_;
  std::vector<Visible> scope_;
  SchemaId schema_ = 0;
  bool has_duration_ = false;
  std::size_t copied_parts_ = 0;
};

// Throws if `formula` starts with a word from beyond what is supported, or that belongs elsewhere.
void refuse_unsupported(const Expr& formula);

}  // namespace bdpo2::pddl
