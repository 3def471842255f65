// Turns a condition into a search that binds variables by joining over true atoms. It tests each part as
// soon as its variables are bound, and searches parts that share no variable one after the other.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

struct Query {
  enum class Op {
    test,       // `literal` has the truth value `expected`
    all,        // every one of `parts` succeeds
    any,        // one of `parts` succeeds
    fails,      // the only part does not succeed
    match,      // the only part succeeds for some true atom that fits `literal`
    seed,       // the same, for just the atom that the query is run with
    assign,     // the only part succeeds once the equality `literal` has bound `variable`
    enumerate,  // the only part succeeds for some object as `variable`
    report      // hands the binding to the caller, whose answer is the result
  };
  // What a match does with one argument of an atom.
  enum class Column { known, binds, repeats };

  Op op = Op::all;
  const Condition* literal = nullptr;
  bool expected = true;
  VariableId variable = 0;
  std::vector<Term> terms;  // Of a match or seed.
  std::vector<Column> columns;
  std::vector<Query> parts;
  mutable std::size_t last_choice = 0;  // So a query belongs to one thread.
};

// A query points into its condition, which must outlive it.
Query truth_query(const Condition& condition);
// Reports each binding of `variables` that gives `condition` the value `expected`, some more than once.
Query binding_query(std::span<const VariableId> variables, const Condition& condition, bool expected = true);
// Succeeds if the rule derives the atom that it is run with.
Query head_query(const Rule& rule);

// Reports the bindings of the rule's head under which `literal`, a part of the body, matters: the conjuncts
// around it hold and the disjuncts do not, as far as it `uses` them. It starts by matching `seed`, unless
// that is empty.
using FellowFilter = std::function<bool(const Condition& fellow, bool is_conjunct)>;
Query update_query(const Rule& rule, const Condition& literal, const std::vector<Term>& seed,
                   const FellowFilter& uses);
bool is_under_forall(const Condition& condition, const Condition& part);

}  // namespace bdpo2::pddl
