// A checked PDDL task with every name resolved to an index. Names are in lower case.
// A Fast Downward .sas task is a lifted task too: its predicates and actions have no parameters.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "pddl/number.h"
#include "support/cost.h"

namespace bdpo2::pddl {

using ObjectId = std::uint32_t;
using TypeId = std::uint32_t;
using PredicateId = std::uint32_t;
using FunctionId = std::uint32_t;
using SchemaId = std::uint32_t;
// An index into the `variables` of the enclosing schema, rule or goal. Each quantifier has its own.
using VariableId = std::uint32_t;

// A declared type, or an `either` of several.
struct Type {
  std::string name;
  std::vector<ObjectId> objects;  // Sorted; those of subtypes included.
};

struct Variable {
  std::string name;
  TypeId type = 0;
};

struct Term {
  bool is_variable = false;
  std::uint32_t index = 0;  // A VariableId or an ObjectId.
  bool operator==(const Term&) const = default;
};

struct Atom {
  PredicateId predicate = 0;
  std::vector<Term> terms;
  bool operator==(const Atom&) const = default;
};

struct GroundAtom {
  PredicateId predicate = 0;
  std::vector<ObjectId> objects;
  auto operator<=>(const GroundAtom&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is implicit
};

struct Predicate {
  std::string name;
  std::uint32_t arity = 0;
  bool derived = false;
  // A derived predicate's rules use those of its stratum only positively, and none of a higher one.
  std::uint32_t stratum = 0;
};

struct Function {
  std::string name;
  std::uint32_t arity = 0;
  std::map<std::vector<ObjectId>, Number> values;  // In the initial state.
  bool changes = false;                            // It is a fluent: some NumericEffect has it as its target.
};

struct Expression {
  enum class Kind { number, function, sum, difference, product, quotient };
  Kind kind = Kind::number;
  FunctionId function = 0;        // function
  std::vector<Term> terms;        // function
  Number number;                  // number
  std::vector<Expression> parts;  // the others, which work from the left: (- a b c) is a - b - c
  bool operator==(const Expression&) const = default;
};

// A condition uses it as it does a predicate: variable i of the sides stands for its term i.
struct Comparison {
  enum class Kind { less, at_most, equal, at_least, greater };
  Kind kind = Kind::equal;
  Expression left;
  Expression right;
  bool reads_fluents = false;
};

// The other kinds of PDDL are written as these two: (scale-up (f) 2) assigns (* (f) 2). All amounts are those
// from before the step. It is invalid if one has no value, or if an assignment shares its target.
struct NumericEffect {
  bool assigns = false;  // Otherwise the amount is added.
  Expression target;
  Expression amount;
  bool operator==(const NumericEffect&) const = default;
};

// In negation normal form. The empty conjunction is true and the empty disjunction false.
struct Condition {
  enum class Kind { atom, equality, comparison, conjunction, disjunction, exists, forall };
  Kind kind = Kind::conjunction;
  bool negated = false;  // literals
  // Literals. An equality uses only its two terms; a comparison's `predicate` is its place in `comparisons`.
  Atom atom;
  std::vector<VariableId> variables;  // exists, forall
  std::vector<Condition> parts;       // a quantifier has exactly one
  bool if_undefined = false;  // comparison: what the literal, negated or not, is if a side has no value

  bool is_literal() const { return kind == Kind::atom || kind == Kind::equality || kind == Kind::comparison; }
  bool operator==(const Condition&) const = default;
};

// For each binding of `variables` under which `condition` holds before the action. Nested effects are
// flattened into these.
struct Effect {
  std::vector<VariableId> variables;
  Condition condition;
  std::vector<Atom> adds;
  std::vector<Atom> deletes;
  std::vector<Expression> costs;  // An action is inapplicable where one of them has no value.
  std::vector<NumericEffect> updates = {};
  Condition requirement = {};  // An action is inapplicable where the effect fires and this is false.
  bool operator==(const Effect&) const = default;
};

struct Schema {
  std::string name;  // From a .sas file: the operator's whole name, arguments included.
  std::uint32_t parameter_count = 0;
  std::vector<Variable> variables;  // The parameters come first.
  Condition precondition;
  std::vector<Effect> effects;
};

struct Rule {
  Atom head;
  std::uint32_t parameter_count = 0;  // The variables of the head, which come first.
  std::vector<Variable> variables;
  Condition body;
};

// A plan's cost is how much worse it makes the metric.
struct MetricScale {
  Number start;
  bool is_maximised = false;

  Number value_at(const Number& cost) const { return is_maximised ? start - cost : start + cost; }
};

struct LiftedTask {
  std::string domain_name;
  std::string problem_name;
  std::vector<std::string> objects;
  std::vector<Type> types;  // Type 0 is `object`.
  std::vector<Predicate> predicates;
  std::vector<Function> functions;
  std::vector<Comparison> comparisons;
  std::vector<Schema> schemas;
  std::vector<Rule> rules;
  std::vector<GroundAtom> initial;  // No duplicates.
  std::vector<Variable> goal_variables;
  Condition goal;
  std::optional<MetricScale> metric;  // If the task states one.
  bool has_metric = false;            // Without one every action costs 1.
  int cost_decimals = 0;              // A Cost counts units of 10^-cost_decimals.
  bool costs_are_exact = true;        // Otherwise the search rounds them up to that unit, and proves nothing.
  bool is_numeric = false;            // Some function changes, or some cost depends on the state.
  bool may_gain = false;              // The text of the task does not show that no step has a negative cost.
  bool seeks_gain = false;            // Some effect is written to improve the metric.
  bool from_sas = false;              // A schema's name is then its whole step.
  // By id, in the case in which the PDDL declares them.
  std::vector<std::string> schemas_as_written;
  std::vector<std::string> objects_as_written;
};

struct PlanStep {
  SchemaId schema = 0;
  std::vector<ObjectId> arguments;
  bool operator==(const PlanStep&) const = default;
};

using LiftedPlan = std::vector<PlanStep>;

}  // namespace bdpo2::pddl
