#include "temporal/composition.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "bdpo2/error.h"
#include "pddl/conditions.h"
#include "pddl/expressions.h"
#include "pddl/substitution.h"
#include "pddl/text.h"
#include "temporal/trends.h"

namespace bdpo2::temporal {
namespace {

using pddl::Condition;
using pddl::Effect;
using pddl::Expression;
using pddl::NumericEffect;
using pddl::Term;
using Terms = std::vector<Term>;

// Each effect that may or may not change a fluent doubles them.
constexpr std::size_t kMostCases = 256;

bool is_falsehood(const Condition& condition) {
  return condition.kind == Condition::Kind::disjunction && condition.parts.empty();
}

Condition folded(Condition::Kind kind, std::vector<Condition> parts) {
  for (Condition& part : parts) {
    if (part.kind == pddl::dual(kind) && part.parts.empty()) return std::move(part);
  }
  return pddl::junction(kind, std::move(parts));
}

Condition all_of(std::vector<Condition> parts) {
  return folded(Condition::Kind::conjunction, std::move(parts));
}

Condition any_of(std::vector<Condition> parts) {
  return folded(Condition::Kind::disjunction, std::move(parts));
}

Condition comparison_like(pddl::LiftedTask& task, const Condition& literal, Expression left,
                          Expression right) {
  const pddl::Comparison::Kind kind = task.comparisons[literal.atom.predicate].kind;
  Condition result = pddl::comparison(task, kind, std::move(left), std::move(right));
  result.negated = literal.negated;
  result.if_undefined = literal.if_undefined;
  return result;
}

class Composer {
 public:
  Composer(pddl::LiftedTask& task, pddl::Schema& first, std::span<const pddl::PredicateId> unset)
      : task_(task), first_(first), unset_(unset) {}

  void append(const pddl::Schema& second) {
    Condition needed = before(second.precondition);
    std::vector<Effect> later;
    for (const Effect& effect : second.effects) add_regressed(effect, later);
    first_.precondition = all_of({std::move(first_.precondition), std::move(needed)});
    const std::vector<Effect> earlier = std::exchange(first_.effects, {});
    for (const Effect& effect : earlier) keep_unless_undone(effect, earlier, later);
    first_.effects.insert(first_.effects.end(), later.begin(), later.end());
  }

 private:
  // Where an effect fires with a target that has certain terms.
  struct Match {
    pddl::Substitution substitution;
    std::vector<pddl::VariableId> open;  // Variables of the effect that the terms do not fix.
    Condition condition;
  };
  // What an expression comes to where a condition holds.
  struct Case {
    Condition condition;
    Expression value;
  };
  using Cases = std::vector<Case>;

  bool may_be_equal(const Term& left, const Term& right) const {
    if (!left.is_variable) return right.is_variable && may_be_equal(right, left);
    return pddl::fit_of(task_, first_.variables, right, first_.variables[left.index].type) !=
           pddl::Fit::never;
  }

  std::optional<Match> match(const Effect& effect, const Terms& target, const Terms& terms) {
    for (std::size_t at = 0; at < terms.size(); ++at) {
      if (target[at] != terms[at] && !may_be_equal(target[at], terms[at])) return {};
    }
    Match found{{first_.variables, first_.variables}, {}, {}};
    for (const pddl::VariableId variable : effect.variables) {
      const auto place = std::ranges::find(target, Term{true, variable});
      const Term* term =
          place == target.end() ? nullptr : &terms[static_cast<std::size_t>(place - target.begin())];
      if (term != nullptr && pddl::fit_of(task_, first_.variables, *term, first_.variables[variable].type) ==
                                 pddl::Fit::always) {
        found.substitution.set(variable, *term);
      } else {
        found.open.push_back(found.substitution.rename(variable));
      }
    }
    std::vector<Condition> parts{found.substitution(effect.condition)};
    for (std::size_t at = 0; at < terms.size(); ++at) {
      if (const Term own = found.substitution(target[at]); own != terms[at])
        parts.push_back(pddl::equality(own, terms[at]));
    }
    found.condition = all_of(std::move(parts));
    return found;
  }

  void add_firing(const Effect& effect, const Terms& target, const Terms& terms,
                  std::vector<Condition>& firings) {
    if (std::optional<Match> found = match(effect, target, terms))
      firings.push_back(pddl::quantified(Condition::Kind::exists, found->open, std::move(found->condition)));
  }

  Condition changes(std::span<const Effect> effects, std::vector<pddl::Atom> Effect::*list,
                    const pddl::Atom& atom) {
    std::vector<Condition> firings;
    for (const Effect& effect : effects) {
      for (const pddl::Atom& target : effect.*list) {
        if (target.predicate == atom.predicate) add_firing(effect, target.terms, atom.terms, firings);
      }
    }
    return any_of(std::move(firings));
  }

  Condition assigns(std::span<const Effect> effects, const Expression& fluent) {
    std::vector<Condition> firings;
    for (const Effect& effect : effects) {
      for (const NumericEffect& update : effect.updates) {
        if (update.assigns && update.target.function == fluent.function)
          add_firing(effect, update.target.terms, fluent.terms, firings);
      }
    }
    return any_of(std::move(firings));
  }

  // What must hold before the first point for `condition` to hold after it.
  Condition before(const Condition& condition) {
    Condition copy = pddl::Substitution(first_.variables, first_.variables)(condition);
    regress(copy);
    return copy;
  }

  void regress(Condition& condition) {
    for (Condition& part : condition.parts) regress(part);
    if (condition.kind == Condition::Kind::atom) {
      const pddl::Atom atom = condition.atom;
      Condition was_true = std::ranges::count(unset_, atom.predicate) > 0 ? any_of({}) : pddl::literal(atom);
      Condition is_true = any_of(
          {changes(first_.effects, &Effect::adds, atom),
           all_of({std::move(was_true), pddl::negation(changes(first_.effects, &Effect::deletes, atom))})});
      condition = condition.negated ? pddl::negation(std::move(is_true)) : std::move(is_true);
    } else if (condition.kind == Condition::Kind::comparison) {
      const pddl::Comparison comparison = task_.comparisons[condition.atom.predicate];
      if (!comparison.reads_fluents) return;
      std::vector<Condition> options;
      for (const Case& left : cases_of(pddl::side_of(condition, comparison.left))) {
        for (const Case& right : cases_of(pddl::side_of(condition, comparison.right))) {
          options.push_back(all_of(
              {left.condition, right.condition, comparison_like(task_, condition, left.value, right.value)}));
        }
      }
      condition = any_of(std::move(options));
    } else if (!condition.is_literal() && condition.variables.empty()) {
      condition = folded(condition.kind, std::move(condition.parts));
    }
  }

  [[noreturn]] void refuse(const Expression& fluent) const {
    throw Error(
        Error::Kind::unsupported,
        fmt::format(
            "plans can only be validated: action {} reads {} after many effects of its start may have "
            "changed it, which is not supported",
            pddl::quote(first_.name), pddl::quote(task_.functions[fluent.function].name)));
  }

  Cases cases_of_fluent(const Expression& fluent) {
    Cases cases{{{}, fluent}};
    for (const Effect& effect : first_.effects) {
      for (const NumericEffect& update : effect.updates) {
        if (update.target.function != fluent.function) continue;
        const std::optional<Match> found = match(effect, update.target.terms, fluent.terms);
        if (!found) continue;
        if (!found->open.empty() || cases.size() > kMostCases) refuse(fluent);
        const Expression amount = found->substitution(update.amount);
        for (Case& each : std::exchange(cases, {})) {
          cases.push_back(
              {all_of({each.condition, found->condition}),
               update.assigns ? amount : pddl::operation(Expression::Kind::sum, each.value, amount)});
          each.condition = all_of({std::move(each.condition), pddl::negation(found->condition)});
          if (!is_falsehood(each.condition)) cases.push_back(std::move(each));
        }
      }
    }
    return cases;
  }

  // Of its value after the first point, in terms of the state before.
  Cases cases_of(const Expression& expression) {
    if (expression.kind == Expression::Kind::function) return cases_of_fluent(expression);
    Cases cases{{{}, expression}};
    for (std::size_t at = 0; at < expression.parts.size(); ++at) {
      const Cases options = cases_of(expression.parts[at]);
      if (cases.size() * options.size() > kMostCases) {
        pddl::for_each_function(expression.parts[at], [&](const Expression& fluent) { refuse(fluent); });
      }
      for (const Case& each : std::exchange(cases, {})) {
        for (const Case& option : options) {
          cases.push_back({all_of({each.condition, option.condition}), each.value});
          cases.back().value.parts[at] = option.value;
        }
      }
    }
    return cases;
  }

  void add_regressed(const Effect& effect, std::vector<Effect>& effects) {
    const Condition condition = before(effect.condition);
    if (is_falsehood(condition)) return;
    effects.push_back(
        {effect.variables, condition, effect.adds, effect.deletes, {}, {}, before(effect.requirement)});
    for (NumericEffect update : effect.updates) {
      // An increase would clash with an assignment in one action.
      if (!update.assigns && !is_falsehood(assigns(first_.effects, update.target)))
        update = {true, update.target, pddl::operation(Expression::Kind::sum, update.target, update.amount)};
      for (Case& each : cases_of(update.amount)) {
        effects.push_back({effect.variables,
                           all_of({before(effect.condition), std::move(each.condition)}),
                           {},
                           {},
                           {},
                           {{update.assigns, update.target, std::move(each.value)}}});
      }
    }
  }

  // An update that is undone must still have a value, and clash with no other of its point.
  void keep_faults_of(const NumericEffect& update, std::span<const Effect> effects, Effect& own) {
    own.costs.push_back(update.amount);
    if (!update.assigns) own.costs.push_back(update.target);
    std::vector<Condition> clashes;
    for (const Effect& effect : effects) {
      for (const NumericEffect& other : effect.updates) {
        if (&other != &update && other.target.function == update.target.function &&
            (other.assigns || update.assigns))
          add_firing(effect, other.target.terms, update.target.terms, clashes);
      }
    }
    own.requirement = all_of({std::move(own.requirement), pddl::negation(any_of(std::move(clashes)))});
  }

  // Within one action an add would win over a delete, and an assignment would clash with another change.
  void keep_unless_undone(const Effect& original, std::span<const Effect> earlier,
                          std::span<const Effect> later) {
    Effect effect = original;
    const auto keep_apart = [&](Condition undone) -> Effect* {
      Condition condition = all_of({effect.condition, pddl::negation(std::move(undone))});
      if (is_falsehood(condition)) return nullptr;
      return &first_.effects.emplace_back(Effect{effect.variables, std::move(condition), {}, {}, {}});
    };
    for (const pddl::Atom& atom : std::exchange(effect.adds, {})) {
      Condition undone = changes(later, &Effect::deletes, atom);
      if (Effect* kept = is_falsehood(undone) ? &effect : keep_apart(std::move(undone)))
        kept->adds.push_back(atom);
    }
    effect.updates.clear();
    for (const NumericEffect& update : original.updates) {
      Condition undone = assigns(later, update.target);
      if (!is_falsehood(undone)) keep_faults_of(update, earlier, effect);
      if (Effect* kept = is_falsehood(undone) ? &effect : keep_apart(std::move(undone)))
        kept->updates.push_back(update);
    }
    first_.effects.push_back(std::move(effect));
  }

  pddl::LiftedTask& task_;
  pddl::Schema& first_;
  std::span<const pddl::PredicateId> unset_;
};

struct FunctionReplacer {
  pddl::LiftedTask& task;
  pddl::FunctionId function;
  const Expression& value;

  void in(Expression& expression) const {
    for (Expression& part : expression.parts) in(part);
    if (expression.kind == Expression::Kind::function && expression.function == function) expression = value;
  }

  void in(Condition& condition) const {
    for (Condition& part : condition.parts) in(part);
    if (condition.kind != Condition::Kind::comparison) return;
    const pddl::Comparison& comparison = task.comparisons[condition.atom.predicate];
    if (!mentions(comparison.left, function) && !mentions(comparison.right, function)) return;
    Expression left = pddl::side_of(condition, comparison.left);
    Expression right = pddl::side_of(condition, comparison.right);
    in(left);
    in(right);
    condition = comparison_like(task, condition, std::move(left), std::move(right));
  }
};

}  // namespace

void append_point(pddl::LiftedTask& task, pddl::Schema& first, const pddl::Schema& second,
                  std::span<const pddl::PredicateId> unset) {
  Composer(task, first, unset).append(second);
}

void replace_function(pddl::LiftedTask& task, pddl::Schema& schema, pddl::FunctionId function,
                      const Expression& value) {
  const FunctionReplacer replacer{task, function, value};
  replacer.in(schema.precondition);
  for (Effect& effect : schema.effects) {
    replacer.in(effect.condition);
    replacer.in(effect.requirement);
    for (NumericEffect& update : effect.updates) replacer.in(update.amount);
    for (Expression& cost : effect.costs) replacer.in(cost);
  }
}

}  // namespace bdpo2::temporal
