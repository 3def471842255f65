#include "pddl/tasks/durative_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "pddl/conditions.h"
#include "pddl/input_limits.h"
#include "pddl/printer.h"

namespace bdpo2::pddl {
namespace {

std::optional<Phase> phase_of(const Expr& formula) {
  if (formula.size != 3 || !formula[2].is_list()) return {};
  if (formula.head() == "at" && formula[1].text == "start") return Phase::start;
  if (formula.head() == "at" && formula[1].text == "end") return Phase::end;
  if (formula.head() == "over" && formula[1].text == "all") return Phase::over_all;
  return {};
}

const Expr* find_word(const Expr& formula, std::string_view word) {
  if (formula.text == word) return &formula;
  for (const Expr& item : formula.items()) {
    if (const Expr* found = find_word(item, word)) return found;
  }
  return nullptr;
}

bool is_blank(const Expr& formula) {
  return formula.is_list() && formula.size == 0;
}

void append(Condition& conjunction, Condition part) {
  if (conjunction.kind != Condition::Kind::conjunction) {
    conjunction = both(std::move(conjunction), std::move(part));
  } else if (part.kind != Condition::Kind::conjunction) {
    conjunction.parts.push_back(std::move(part));
  } else {
    for (Condition& each : part.parts) conjunction.parts.push_back(std::move(each));
  }
}

template <typename Conditions>
auto& in_phase(Conditions& conditions, Phase phase) {
  return conditions[static_cast<std::size_t>(phase)];
}

}  // namespace

TimedAction DurativeReader::read(Exprs duration, Exprs condition, Exprs effect) {
  action_.is_durative = true;
  for (const Exprs part : {duration, condition, effect}) {
    for (const Expr& formula : part) {
      if (const Expr* time = find_word(formula, "#t")) time->fail_unsupported("continuous effects");
    }
  }
  for (const Expr& formula : duration) read_limit(formula, Phase::start);
  formulas_.allow_duration();
  if (condition.size() > 1) condition[1].warn("several conditions without 'and' are read as a conjunction");
  ByPhase conditions;
  for (const Expr& formula : condition) read_condition(formula, conditions);
  for (const Phase phase : kPhases) schema(phase).precondition = std::move(in_phase(conditions, phase));
  if (effect.size() > 1) effect[1].warn("several effects without 'and' are read as a conjunction");
  for (const Expr& formula : effect) read_effect(formula, {});
  return std::move(action_);
}

void DurativeReader::read_limit(const Expr& formula, Phase phase) {
  constexpr std::string_view kExpected = "a duration such as (= ?duration 5) or (<= ?duration 5)";
  if (is_blank(formula)) return;
  if (formula.head() == "and") {
    for (const Expr& part : formula.items(1)) read_limit(part, phase);
    return;
  }
  if (const auto when = phase_of(formula); when && when != Phase::over_all)
    return read_limit(formula[2], *when);
  const auto sign = std::ranges::find(kComparisonSigns, formula.head());
  if (sign == kComparisonSigns.end() || formula.size != 3)
    formula.fail(fmt::format("expected {}", kExpected));
  const bool is_mirrored = formula[2].text == kDuration;
  if (!is_mirrored && formula[1].text != kDuration) formula[1].fail_expected("?duration");
  const auto kind = is_mirrored ? kComparisonSigns.end() - 1 - sign : sign - kComparisonSigns.begin();
  action_.limits.push_back(
      {static_cast<Comparison::Kind>(kind), formulas_.read_expression(formula[is_mirrored ? 1 : 2]), phase});
}

void DurativeReader::read_condition(const Expr& formula, ByPhase& conditions) {
  if (is_blank(formula)) return;
  if (const auto phase = phase_of(formula)) {
    append(in_phase(conditions, *phase), formulas_.read_conjunction(formula.items(2)));
  } else if (formula.head() == "and") {
    for (const Expr& part : formula.items(1)) read_condition(part, conditions);
  } else if (formula.head() == "not" && formula.size == 2 && phase_of(formula[1]) &&
             phase_of(formula[1]) != Phase::over_all) {
    append(in_phase(conditions, phase_of(formula[1]).value_or(Phase::start)),
           negation(formulas_.read_conjunction(formula[1].items(2))));
  } else if (formula.head() == "forall") {
    formula.expect_size(3, "a list of variables and one condition");
    const std::vector<VariableId> variables = formulas_.declare_variables(formula[1]);
    ByPhase bodies;
    read_condition(formula[2], bodies);
    formulas_.forget_variables(variables.size());
    for (const Phase each : kPhases) {
      Condition& body = in_phase(bodies, each);
      if (is_empty_conjunction(body)) continue;
      append(in_phase(conditions, each), quantified(Condition::Kind::forall, variables, std::move(body)));
    }
  } else {
    refuse_unsupported(formula);
    formula.fail(
        "a durative action's condition must stand in (at start ...), (over all ...) or (at end ...)");
  }
}

void DurativeReader::read_effect(const Expr& formula, const Context& context) {
  if (is_blank(formula)) return;
  if (formula.head() == "and") {
    for (const Expr& part : formula.items(1)) read_effect(part, context);
    return;
  }
  for (const Condition& condition : context.conditions)
    for_each_part(condition, [&](const Condition&) { ++copied_parts_; });
  if (copied_parts_ > kMaxElements) {
    formula.fail(
        fmt::format("the nested effects of this action pass the limit of {} conditions", kMaxElements));
  }
  if (const auto phase = phase_of(formula); phase && phase != Phase::over_all)
    return read_effect_at(*phase, formula, context);
  if (formula.head() != "when" && formula.head() != "forall") {
    if (!phase_of(formula)) refuse_unsupported(formula);
    formula.fail("a durative action's effect must stand in (at start ...) or (at end ...)");
  }
  Context inner = context;
  if (formula.head() == "when") {
    formula.expect_size(3, "(when CONDITION EFFECT)");
    read_condition(formula[1], inner.conditions);
  } else {
    formula.expect_size(3, "(forall (VARIABLES) EFFECT)");
    for (const VariableId variable : formulas_.declare_variables(formula[1]))
      inner.variables.push_back(variable);
  }
  read_effect(formula[2], inner);
  formulas_.forget_variables(inner.variables.size() - context.variables.size());
}

void DurativeReader::read_effect_at(Phase phase, const Expr& formula, const Context& context) {
  const auto has_condition = [&](Phase when) {
    return !is_empty_conjunction(in_phase(context.conditions, when));
  };
  if (phase == Phase::start && (has_condition(Phase::over_all) || has_condition(Phase::end)))
    formula.fail("an effect at the start cannot hang on a later condition");
  Effect outer{context.variables, in_phase(context.conditions, phase), {}, {}, {}};
  if (phase == Phase::end && (has_condition(Phase::start) || has_condition(Phase::over_all)))
    outer.condition = both(remembered(context, formula), std::move(outer.condition));
  formulas_.add_effects(formula[2], std::move(outer), schema_at(first_, phase));
}

Condition DurativeReader::remembered(const Context& context, const Expr& place) {
  Atom memory{static_cast<PredicateId>(task_.predicates.size()), {}};
  for (VariableId parameter = 0; parameter < schema(Phase::start).parameter_count; ++parameter)
    memory.terms.push_back({true, parameter});
  for (const VariableId variable : context.variables) memory.terms.push_back({true, variable});
  task_.predicates.push_back({fmt::format("earlier condition of the effect {}", place[2].head()),
                              static_cast<std::uint32_t>(memory.terms.size())});
  action_.memories.push_back(memory.predicate);
  schema(Phase::start)
      .effects.push_back({context.variables, in_phase(context.conditions, Phase::start), {memory}, {}, {}});
  if (const Condition& lasting = in_phase(context.conditions, Phase::over_all);
      !is_empty_conjunction(lasting))
    schema(Phase::over_all).effects.push_back({context.variables, negation(lasting), {}, {memory}, {}});
  schema(Phase::end).effects.push_back({context.variables, {}, {}, {memory}, {}});
  return literal(std::move(memory));
}

}  // namespace bdpo2::pddl
