#include "pddl/tasks/initial_state.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "pddl/tasks/formula_reader.h"
#include "support/sort_unique.h"

namespace bdpo2::pddl {
namespace {

bool is_timed_literal(const Expr& fact) {
  return fact.head() == "at" && fact.size == 3 && fact[2].is_list() && is_number(fact[1].text);
}

class InitialStateReader {
 public:
  InitialStateReader(LiftedTask& task, Vocabulary& vocabulary, CostReader& costs)
      : task_(task), vocabulary_(vocabulary), costs_(costs) {}

  std::map<Number, Effect> read(const Definition& problem) {
    std::vector<Expr> denied;
    for (const Expr& section : problem.sections(":init")) read_facts(section.items(1), denied);
    std::vector<GroundAtom>& atoms = task_.initial;
    sort_unique(atoms);
    for (const Expr& atom : denied) {
      if (std::binary_search(atoms.begin(), atoms.end(), read_ground_atom(atom))) {
        atom.fail(fmt::format("the initial state says that this {} atom is both true and false",
                              quote(atom.head())));
      }
    }
    return std::move(literals_);
  }

 private:
  std::vector<ObjectId> read_objects(Exprs names) const {
    std::vector<ObjectId> objects;
    objects.reserve(names.size());
    for (const Expr& name : names) objects.push_back(vocabulary_.object(name));
    return objects;
  }

  GroundAtom read_ground_atom(const Expr& atom) {
    if (!vocabulary_.is_atom(atom)) {
      refuse_unsupported(atom);
      if (atom.head() == "or") atom.fail_unsupported("uncertain initial states");
      if (atom.head() == "forall") {
        atom.fail("the initial state must list its atoms one by one, without 'forall'");
      }
    }
    return {vocabulary_.predicate(atom), read_objects(atom.items(1))};
  }

  // Problems outlive the counters of their domain. A name that is nearly a declared one is a slip instead.
  bool is_leftover(const Expr& term) const {
    if (!term.is_list() || term.size != 1 || term.head().empty() || vocabulary_.is_function(term.head()))
      return false;
    NearestName nearest(term.head());
    for (const Function& function : task_.functions) nearest.consider(function.name);
    return nearest.hint().empty();
  }

  void read_value(const Expr& fact) {
    fact.expect_size(3, "(= (FUNCTION ...) NUMBER)");
    if (is_leftover(fact[1])) {
      return fact[1].warn(fmt::format("undeclared function {}: nothing reads it, so its value is ignored",
                                      quote(function_name(fact[1]))));
    }
    if (fact[1].text != fact[2].text || !vocabulary_.is_object(fact[1].text)) {
      const FunctionId function = vocabulary_.function(fact[1]);
      costs_.set_value(function, read_objects(fact[1].items(1)), fact[2]);
    }
  }

  GroundAtom read_basic_atom(const Expr& atom) {
    GroundAtom result = read_ground_atom(atom);
    if (task_.predicates[result.predicate].derived) {
      atom.fail(
          fmt::format("{} is a derived predicate, so the initial state may not list it", quote(atom.head())));
    }
    return result;
  }

  void read_timed_literal(const Expr& literal, Effect& effect) {
    if (literal.head() == "=") literal.fail_unsupported("timed changes of numeric fluents");
    if (literal.head() == "and" && !vocabulary_.is_atom(literal)) {
      for (const Expr& part : literal.items(1)) read_timed_literal(part, effect);
      return;
    }
    const bool is_negated = literal.head() == "not" && !vocabulary_.is_atom(literal);
    if (is_negated) literal.expect_size(2, "(not ATOM)");
    const GroundAtom ground = read_basic_atom(is_negated ? literal[1] : literal);
    Atom& atom = (is_negated ? effect.deletes : effect.adds).emplace_back(Atom{ground.predicate, {}});
    for (const ObjectId object : ground.objects) atom.terms.push_back({false, object});
  }

  void read_facts(Exprs facts, std::vector<Expr>& denied) {
    for (const Expr& fact : facts) {
      if (fact.is_list() && fact.size == 0) continue;
      if (fact.head() == "=") {
        read_value(fact);
      } else if (is_timed_literal(fact)) {
        const Number time = fact[1].number("a time");
        if (time.sign() < 0) fact[1].fail("a timed literal cannot come before time 0");
        read_timed_literal(fact[2], literals_[time]);
      } else if (fact.head() == "and" && !vocabulary_.is_atom(fact)) {
        read_facts(fact.items(1), denied);
      } else if (fact.head() == "not" && !vocabulary_.is_atom(fact)) {
        fact.expect_size(2, "(not ATOM)");
        denied.push_back(fact[1]);
      } else {
        task_.initial.push_back(read_basic_atom(fact));
      }
    }
  }

  LiftedTask& task_;
  Vocabulary& vocabulary_;
  CostReader& costs_;
  std::map<Number, Effect> literals_;
};

}  // namespace

const Expr* find_timed_literal(Exprs facts) {
  for (const Expr& fact : facts) {
    if (is_timed_literal(fact)) return &fact;
    if (const Expr* inner = fact.head() == "and" ? find_timed_literal(fact.items(1)) : nullptr) return inner;
  }
  return nullptr;
}

std::map<Number, Effect> read_initial_state(const Definition& problem, LiftedTask& task,
                                            Vocabulary& vocabulary, CostReader& costs) {
  return InitialStateReader(task, vocabulary, costs).read(problem);
}

}  // namespace bdpo2::pddl
