// Turns a condition into a search that binds variables by joining over true atoms. It tests each part as
// soon as its variables are bound, and searches parts that share no variable one after the other.
#pragma once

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
  enum class Column { known, binds, repeats, ignored };

  Op op = Op::all;
  const Condition* literal = nullptr;
  bool expected = true;
  VariableId variable = 0;
  std::vector<Column> columns;
  std::vector<Query> parts;
};

// A query points into its condition, which must outlive it.
Query truth_query(const Condition& condition);
// Reports each binding of `variables` that gives `condition` the value `expected`, some more than once.
Query binding_query(std::span<const VariableId> variables, const Condition& condition, bool expected = true);
// Reports at least those bindings of the rule's head that a new atom for `literal`, a part of the body,
// allows. It starts with a seed unless the atom cannot narrow the search.
Query update_query(const Rule& rule, const Condition& literal);

}  // namespace bdpo2::pddl
