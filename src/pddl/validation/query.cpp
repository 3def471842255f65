#include "pddl/validation/query.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "pddl/conditions.h"

namespace bdpo2::pddl {
namespace {

using Kind = Condition::Kind;
using Op = Query::Op;
using Column = Query::Column;
using Variables = std::vector<VariableId>;

// A nested `exists` joins the search around it only among this few conjuncts, which bounds the recursion.
constexpr std::size_t kMaxConjunctsToMerge = 8;

bool has(const Variables& variables, VariableId variable) {
  return std::find(variables.begin(), variables.end(), variable) != variables.end();
}

struct Conjunct {
  const Condition* condition = nullptr;
  bool negated = false;

  Kind kind() const { return negated ? dual(condition->kind) : condition->kind; }
  bool is_literal() const { return condition->is_literal(); }
  bool is_positive() const { return condition->negated == negated; }
};

// Is there a binding of `open` that makes all `conjuncts` true?
struct Search {
  Variables open;
  std::vector<Conjunct> conjuncts;
  const Variables* reported = nullptr;  // If set, the search ends by reporting these.

  bool is_open(const Term& term) const { return term.is_variable && has(open, term.index); }

  void add(Conjunct conjunct) {
    if (conjunct.kind() != Kind::conjunction) return conjuncts.push_back(conjunct);
    for (const Condition& part : conjunct.condition->parts) add({&part, conjunct.negated});
  }

  void add_body(Conjunct quantifier) {
    open.insert(open.end(), quantifier.condition->variables.begin(), quantifier.condition->variables.end());
    add({&quantifier.condition->parts.front(), quantifier.negated});
  }

  Conjunct take(std::vector<Conjunct>::const_iterator position) {
    const Conjunct conjunct = *position;
    conjuncts.erase(position);
    return conjunct;
  }
};

Query plan(const Search& search);

Query node(Op op) {
  Query query;
  query.op = op;
  return query;
}

Query plan_closed(Conjunct conjunct) {
  Query query = node(Op::test);
  if (conjunct.is_literal()) {
    query.literal = conjunct.condition;
    query.expected = conjunct.is_positive();
  } else if (conjunct.kind() == Kind::exists || conjunct.kind() == Kind::forall) {
    // A `forall` holds if the search for a counterexample fails.
    const bool universal = conjunct.kind() == Kind::forall;
    Search search;
    search.add_body({conjunct.condition, conjunct.negated != universal});
    query.op = universal ? Op::fails : Op::all;
    query.parts.push_back(plan(search));
  } else {
    query.op = conjunct.kind() == Kind::conjunction ? Op::all : Op::any;
    for (const Condition& part : conjunct.condition->parts) {
      query.parts.push_back(plan_closed({&part, conjunct.negated}));
    }
  }
  return query;
}

Query plan_match(Op op, const std::vector<Term>& terms, Search rest) {
  Query query = node(op);
  query.terms = terms;
  Variables bound;
  for (const Term& term : terms) {
    if (!rest.is_open(term)) {
      query.columns.push_back(Column::known);
    } else {
      query.columns.push_back(has(bound, term.index) ? Column::repeats : Column::binds);
      bound.push_back(term.index);
    }
  }
  std::erase_if(rest.open, [&](VariableId variable) { return has(bound, variable); });
  query.parts.push_back(plan(rest));
  return query;
}

Query plan_binding(Op op, VariableId variable, const Condition* equality, Search rest) {
  Query query = node(op);
  query.variable = variable;
  query.literal = equality;
  std::erase(rest.open, variable);
  query.parts.push_back(plan(rest));
  return query;
}

// How well a conjunct narrows the search as its next step; 0 if it cannot bind anything.
std::size_t promise(const Search& search, Conjunct conjunct) {
  if (!conjunct.is_literal() || !conjunct.is_positive() || conjunct.kind() == Kind::comparison) return 0;
  const std::vector<Term>& terms = conjunct.condition->atom.terms;
  const auto known = static_cast<std::size_t>(
      std::count_if(terms.begin(), terms.end(), [&](const Term& term) { return !search.is_open(term); }));
  if (conjunct.kind() == Kind::equality) return known == 1 ? SIZE_MAX : 0;
  return 1 + known;
}

// No literal can bind a variable, so look for one deeper in, or else try every object.
Query plan_without_join(Search search) {
  const std::vector<Conjunct>& conjuncts = search.conjuncts;
  if (conjuncts.size() == 1 && conjuncts.front().kind() == Kind::disjunction) {
    const Conjunct disjunction = search.take(conjuncts.begin());
    Query query = node(Op::any);
    for (const Condition& part : disjunction.condition->parts) {
      Search branch = search;
      branch.add({&part, disjunction.negated});
      query.parts.push_back(plan(branch));
    }
    return query;
  }
  const auto nested = std::find_if(conjuncts.begin(), conjuncts.end(),
                                   [](Conjunct each) { return each.kind() == Kind::exists; });
  if (nested != conjuncts.end() && conjuncts.size() <= kMaxConjunctsToMerge) {
    search.add_body(search.take(nested));
    return plan(search);
  }
  const VariableId variable = search.open.front();
  return plan_binding(Op::enumerate, variable, nullptr, std::move(search));
}

Query plan_connected(Search search) {
  if (search.open.empty()) return node(Op::report);
  const auto best =
      std::max_element(search.conjuncts.begin(), search.conjuncts.end(),
                       [&](Conjunct a, Conjunct b) { return promise(search, a) < promise(search, b); });
  if (best == search.conjuncts.end() || promise(search, *best) == 0) {
    return plan_without_join(std::move(search));
  }
  const Condition& literal = *search.take(best).condition;
  if (literal.kind == Kind::atom) {
    Query query = plan_match(Op::match, literal.atom.terms, std::move(search));
    query.literal = &literal;
    return query;
  }
  const VariableId variable = literal.atom.terms[search.is_open(literal.atom.terms[0]) ? 0 : 1].index;
  return plan_binding(Op::assign, variable, &literal, std::move(search));
}

// Moves the parts of `groups` that have one of `variables` into `target`.
void absorb(std::vector<Search>& groups, const Variables& variables, Search& target) {
  for (Search& group : groups) {
    if (std::none_of(variables.begin(), variables.end(),
                     [&](VariableId each) { return has(group.open, each); })) {
      continue;
    }
    if (target.open.empty()) {
      std::swap(target.open, group.open);
      std::swap(target.conjuncts, group.conjuncts);
    }
    target.open.insert(target.open.end(), group.open.begin(), group.open.end());
    target.conjuncts.insert(target.conjuncts.end(), group.conjuncts.begin(), group.conjuncts.end());
    group.open.clear();
  }
  std::erase_if(groups, [](const Search& group) { return group.open.empty(); });
}

Query plan(const Search& search) {
  Query query = node(Op::all);
  std::vector<Search> groups;  // No two share a variable.
  for (const VariableId variable : search.open) groups.push_back({{variable}, {}});
  for (const Conjunct conjunct : search.conjuncts) {
    Variables used;
    for_each_part(*conjunct.condition, [&](const Condition& part) {
      for (const Term& term : part.atom.terms) {
        if (search.is_open(term) && !has(used, term.index)) used.push_back(term.index);
      }
    });
    if (used.empty()) {
      query.parts.push_back(plan_closed(conjunct));
      continue;
    }
    Search group;
    absorb(groups, used, group);
    group.conjuncts.push_back(conjunct);
    groups.push_back(std::move(group));
  }
  if (search.reported != nullptr) {
    Search last{{}, {}, search.reported};
    absorb(groups, *search.reported, last);
    groups.push_back(std::move(last));
  }
  for (Search& group : groups) query.parts.push_back(plan_connected(std::move(group)));
  if (query.parts.size() == 1) return std::move(query.parts.front());
  return query;
}

// Lists `target` and then the conditions around it, out to `condition`.
bool find_path(const Condition& condition, const Condition& target, std::vector<const Condition*>& path) {
  const bool found = &condition == &target ||
                     std::any_of(condition.parts.begin(), condition.parts.end(),
                                 [&](const Condition& part) { return find_path(part, target, path); });
  if (found) path.push_back(&condition);
  return found;
}

}  // namespace

Query truth_query(const Condition& condition) {
  return plan_closed({&condition, false});
}

Query binding_query(std::span<const VariableId> variables, const Condition& condition, bool expected) {
  const Variables reported(variables.begin(), variables.end());
  Search search{reported, {}, &reported};
  search.add({&condition, !expected});
  return plan(search);
}

Query head_query(const Rule& rule) {
  Search search{Variables(rule.parameter_count), {}};
  std::iota(search.open.begin(), search.open.end(), 0);
  search.add({&rule.body, false});
  return plan_match(Op::seed, rule.head.terms, std::move(search));
}

Query update_query(const Rule& rule, const Condition& literal, const std::vector<Term>& seed,
                   const FellowFilter& uses) {
  Variables head(rule.parameter_count);
  std::iota(head.begin(), head.end(), 0);
  Search search{head, {}, &head};
  std::vector<const Condition*> path;
  find_path(rule.body, literal, path);
  for (; path.size() > 1; path.pop_back()) {
    const Condition& outer = *path.back();
    search.open.insert(search.open.end(), outer.variables.begin(), outer.variables.end());
    const bool is_conjunct = outer.kind == Kind::conjunction;
    for (const Condition& part : outer.parts) {
      if (&part != path[path.size() - 2] && uses(part, is_conjunct)) search.add({&part, !is_conjunct});
    }
  }
  if (seed.empty()) return plan(search);
  return plan_match(Op::seed, seed, std::move(search));
}

bool is_under_forall(const Condition& condition, const Condition& part) {
  std::vector<const Condition*> path;
  find_path(condition, part, path);
  return std::ranges::any_of(path, [](const Condition* outer) { return outer->kind == Kind::forall; });
}

}  // namespace bdpo2::pddl
