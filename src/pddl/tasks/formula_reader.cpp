#include "pddl/tasks/formula_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>

#include "pddl/conditions.h"
#include "pddl/expressions.h"
#include "pddl/input_limits.h"
#include "pddl/printer.h"

namespace bdpo2::pddl {

using Kind = Condition::Kind;

namespace {

// In the order of Update::Kind.
constexpr std::array<std::string_view, 5> kUpdateWords = {"increase", "decrease", "assign", "scale-up",
                                                          "scale-down"};

// The kind that stands as far after `first` as `word` does in `words`.
template <typename AnyKind>
std::optional<AnyKind> kind_named(std::string_view word, std::span<const std::string_view> words,
                                  AnyKind first) {
  const auto found = std::find(words.begin(), words.end(), word);
  if (found == words.end()) return {};
  return static_cast<AnyKind>(static_cast<int>(first) + (found - words.begin()));
}

}  // namespace

void refuse_unsupported(const Expr& formula) {
  constexpr std::pair<std::string_view, std::string_view> kFeatures[] = {
      {" preference ", "preferences"},
      {" always sometime within at-most-once sometime-after sometime-before always-within hold-during "
       "hold-after ",
       "trajectory constraints"},
      {" oneof unknown ", "nondeterministic effects and uncertain states"},
      {" probabilistic ", "probabilistic effects"}};
  const std::string head = fmt::format(" {} ", formula.head());
  for (const auto& [words, feature] : kFeatures) {
    if (contains(words, head)) formula.fail_unsupported(feature);
  }
  if ((head == " at " || head == " over ") && formula.size == 3 && formula[2].is_list()) {
    if (is_number(formula[1].text)) formula.fail("a timed literal belongs in :init, outside any other");
    if (formula[1].text == "start" || formula[1].text == "end" || formula[1].text == "all") {
      formula.fail(fmt::format("'{} {}' belongs in a :durative-action, outside any other such time",
                               formula.head(), formula[1].text));
    }
  }
}

const FormulaReader::Visible* FormulaReader::find_variable(std::string_view name) const {
  const auto found =
      std::find_if(scope_.rbegin(), scope_.rend(), [&](const Visible& each) { return each.name == name; });
  return found == scope_.rend() ? nullptr : &*found;
}

VariableId FormulaReader::declare_variable(const TypedName& variable) {
  if (scope_.size() == kMaxVariablesInScope) {
    variable.name.fail(fmt::format("the variables in scope pass the limit of {}", kMaxVariablesInScope));
  }
  scope_.push_back({variable.name.text, static_cast<VariableId>(variables_.size())});
  variables_.push_back({std::string(variable.name.text), variable.type});
  return scope_.back().id;
}

std::vector<VariableId> FormulaReader::declare_variables(const Expr& list) {
  if (!list.is_list()) list.fail_expected("a list of variables such as (?x ?y)");
  std::vector<VariableId> ids;
  for (const TypedName& variable : vocabulary_.read_typed_list(list.items())) {
    if (!variable.name.is_variable()) variable.name.fail_expected("a variable, which starts with '?'");
    const Visible* earlier = find_variable(variable.name.text);
    if (earlier != nullptr && !ids.empty() && earlier->id >= ids.front()) {
      variable.name.fail(fmt::format("variable {} is declared twice in one list", quote(variable.name.text)));
    }
    ids.push_back(declare_variable(variable));
  }
  return ids;
}

Term FormulaReader::read_term(const Expr& term) const {
  if (!term.is_variable()) {
    if (!vocabulary_.is_object(term.text) && find_variable(fmt::format("?{}", term.text)) != nullptr) {
      term.fail(fmt::format("undeclared object '{0}'; did you mean '?{0}'?", term.text));
    }
    return {false, vocabulary_.object(term)};
  }
  if (const Visible* variable = find_variable(term.text)) return {true, variable->id};
  NearestName nearest(term.text);
  for (const Visible& variable : scope_) nearest.consider(variable.name);
  term.fail(fmt::format("undeclared variable {}: it is neither a parameter nor quantified here{}",
                        quote(term.text), nearest.hint()));
}

std::vector<Term> FormulaReader::read_terms(Exprs terms) const {
  std::vector<Term> result;
  result.reserve(terms.size());
  for (const Expr& term : terms) result.push_back(read_term(term));
  return result;
}

Atom FormulaReader::read_atom(const Expr& atom) const {
  if (!vocabulary_.is_atom(atom)) refuse_unsupported(atom);
  return {vocabulary_.predicate(atom), read_terms(atom.items(1))};
}

Condition FormulaReader::read_conjunction(Exprs formulas) {
  if (formulas.size() > 1) formulas[1].warn("several conditions without 'and' are read as a conjunction");
  return read_junction(Kind::conjunction, formulas, false);
}

Condition FormulaReader::read_condition(const Expr& formula, bool negated) {
  if (formula.is_list() && formula.size == 0) return read_junction(Kind::conjunction, {}, negated);
  formula.expect_head("a condition such as (at ?x ?y) or (and ...)");
  const std::string_view head = formula.head();
  if (head == "=") return read_equality(formula, negated);
  if (vocabulary_.is_atom(formula)) return literal(read_atom(formula), negated);
  if (const auto kind = kind_named(head, kComparisonSigns, Comparison::Kind::less)) {
    return read_comparison(*kind, formula, negated);
  }
  if (head == "and") return read_junction(Kind::conjunction, formula.items(1), negated);
  if (head == "or") return read_junction(Kind::disjunction, formula.items(1), negated);
  if (head == "exists") return read_quantifier(Kind::exists, formula, negated);
  if (head == "forall") return read_quantifier(Kind::forall, formula, negated);
  if (head == "not") {
    formula.expect_size(2, "(not CONDITION)");
    return read_condition(formula[1], !negated);
  }
  if (head == "imply" || head == "implies") {
    formula.expect_size(3, "(imply CONDITION CONDITION)");
    std::vector<Condition> parts;
    parts.push_back(read_condition(formula[1], !negated));
    parts.push_back(read_condition(formula[2], negated));
    return junction(negated ? Kind::conjunction : Kind::disjunction, std::move(parts));
  }
  if (head == "when") formula.fail("'when' belongs in an effect; in a condition, use 'imply'");
  return literal(read_atom(formula), negated);
}

Condition FormulaReader::read_junction(Kind kind, Exprs formulas, bool negated) {
  std::vector<Condition> parts;
  parts.reserve(formulas.size());
  for (const Expr& formula : formulas) parts.push_back(read_condition(formula, negated));
  return junction(negated ? dual(kind) : kind, std::move(parts));
}

Condition FormulaReader::read_quantifier(Kind kind, const Expr& formula, bool negated) {
  formula.expect_size(3, "a list of variables and one condition");
  const std::size_t outer_scope = scope_.size();
  std::vector<VariableId> variables = declare_variables(formula[1]);
  Condition body = read_condition(formula[2], negated);
  scope_.resize(outer_scope);
  return quantified(negated ? dual(kind) : kind, std::move(variables), std::move(body));
}

Condition FormulaReader::read_equality(const Expr& formula, bool negated) {
  formula.expect_size(3, "(= TERM TERM)");
  for (const Expr& side : formula.items(1)) {
    if (vocabulary_.is_object(side.text) || find_variable(side.text) != nullptr) continue;
    if (side.is_list() || vocabulary_.is_function(side.text) || is_number(side.text)) {
      return read_comparison(Comparison::Kind::equal, formula, negated);
    }
  }
  const Term left = read_term(formula[1]);
  return equality(left, read_term(formula[2]), negated);
}

Condition FormulaReader::read_comparison(Comparison::Kind kind, const Expr& formula, bool negated) {
  formula.expect_size(3, "two numeric expressions to compare");
  Expression left = read_expression(formula[1]);
  Condition condition = comparison(task_, kind, std::move(left), read_expression(formula[2]));
  condition.negated = negated;
  return condition;
}

Expression FormulaReader::read_function(const Expr& term) const {
  if (term.text == "#t") term.fail_unsupported("continuous effects");
  if (function_name(term) == kDuration && !has_duration_)
    term.fail("?duration has a value only in the conditions and effects of a durative action");
  if (!term.is_list() && !vocabulary_.is_function(term.text)) term.fail_expected("a number or a function");
  return {Expression::Kind::function, vocabulary_.function(term), read_terms(term.items(1)), {}, {}};
}

Expression FormulaReader::read_expression(const Expr& formula) const {
  if (is_number(formula.text)) return constant(formula.number("a number"));
  if (formula.size == 1 && (formula[0].is_list() || is_number(formula.head())))
    return read_expression(formula[0]);
  const auto kind = kind_named(formula.head(), kOperatorSigns, Expression::Kind::sum);
  if (!kind) return read_function(formula);
  if (formula.size < (kind == Expression::Kind::quotient ? 3 : 2))
    formula.expect_size(3, "two numeric expressions");
  std::vector<Expression> parts;
  if (kind == Expression::Kind::difference && formula.size == 2) parts.push_back(constant(0));
  for (const Expr& part : formula.items(1)) parts.push_back(read_expression(part));
  return parts.size() == 1 ? std::move(parts.front()) : operation(*kind, std::move(parts));
}

// A constant or a repeated variable in the head becomes a new variable and an equality in the body.
Rule FormulaReader::read_rule(const Expr& section, PredicateId predicate) {
  Rule rule;
  rule.head.predicate = predicate;
  std::vector<Condition> parts;
  for (const TypedName& argument : vocabulary_.read_typed_list(section[1].items(1))) {
    if (!argument.name.is_variable() || find_variable(argument.name.text) != nullptr) {
      parts.push_back(equality({true, rule.parameter_count}, read_term(argument.name)));
    }
    rule.head.terms.push_back({true, declare_variable(argument)});
    ++rule.parameter_count;
  }
  parts.push_back(read_conjunction(section.items(2)));
  rule.body = junction(Kind::conjunction, std::move(parts));
  rule.variables = take_variables();
  return rule;
}

void FormulaReader::add_effects(Exprs formulas, SchemaId schema) {
  if (formulas.size() > 1) formulas[1].warn("several effects without 'and' are read as a conjunction");
  schema_ = schema;
  effects().assign(1, {});
  for (const Expr& formula : formulas) read_effect(formula, 0);
}

void FormulaReader::add_effects(const Expr& formula, Effect outer, SchemaId schema) {
  schema_ = schema;
  effects().push_back(std::move(outer));
  read_effect(formula, effects().size() - 1);
}

void FormulaReader::read_effect(const Expr& formula, std::size_t target) {
  if (formula.is_list() && formula.size == 0) return;
  formula.expect_head("an effect such as (at ?x ?y) or (and ...)");
  const std::string_view keyword = vocabulary_.is_atom(formula) ? "" : formula.head();
  if (keyword == "and") {
    for (const Expr& part : formula.items(1)) read_effect(part, target);
  } else if (keyword == "when" || keyword == "forall") {
    read_nested_effect(formula, target);
  } else if (keyword == "not") {
    formula.expect_size(2, "(not ATOM)");
    effects()[target].deletes.push_back(read_changed_atom(formula[1]));
  } else if (const auto kind = kind_named(keyword, kUpdateWords, Update::Kind::increase)) {
    read_update(*kind, formula, target);
  } else {
    effects()[target].adds.push_back(read_changed_atom(formula));
  }
}

void FormulaReader::read_nested_effect(const Expr& formula, std::size_t outer) {
  Effect effect{effects()[outer].variables, effects()[outer].condition, {}, {}, {}};
  for_each_part(effect.condition, [&](const Condition&) { ++copied_parts_; });
  if (copied_parts_ > kMaxElements) {
    formula.fail(
        fmt::format("the nested effects of this action pass the limit of {} conditions", kMaxElements));
  }
  const std::size_t outer_scope = scope_.size();
  if (formula.head() == "when") {
    formula.expect_size(3, "(when CONDITION EFFECT)");
    effect.condition = both(std::move(effect.condition), read_condition(formula[1], false));
  } else {
    formula.expect_size(3, "(forall (VARIABLES) EFFECT)");
    for (const VariableId variable : declare_variables(formula[1])) effect.variables.push_back(variable);
  }
  effects().push_back(std::move(effect));
  read_effect(formula[2], effects().size() - 1);
  scope_.resize(outer_scope);
}

Atom FormulaReader::read_changed_atom(const Expr& atom) const {
  if (!vocabulary_.is_atom(atom) &&
      is_among(atom.head(), "and or not imply exists forall when = < <= >= >")) {
    atom.fail(
        fmt::format("an effect can add or delete only atoms, so {} cannot stand here", quote(atom.head())));
  }
  Atom result = read_atom(atom);
  if (task_.predicates[result.predicate].derived) {
    atom.fail(fmt::format("{} is a derived predicate, so no effect may change it", quote(atom.head())));
  }
  return result;
}

void FormulaReader::read_update(Update::Kind kind, const Expr& formula, std::size_t target) {
  formula.expect_size(3, fmt::format("({} FUNCTION AMOUNT)", formula.head()));
  if (function_name(formula[1]) == kDuration) formula[1].fail("no effect can change ?duration");
  costs_.add_update({kind, read_function(formula[1]), read_expression(formula[2]), schema_, target, formula});
}

}  // namespace bdpo2::pddl
