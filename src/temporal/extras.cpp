#include "temporal/extras.h"

#include <algorithm>
#include <cmath>

#include "pddl/conditions.h"
#include "pddl/conjuncts.h"
#include "pddl/substitution.h"
#include "temporal/trends.h"

namespace bdpo2::temporal {
namespace {

pddl::Expression with_value(pddl::Expression expression, pddl::FunctionId function, int value) {
  pddl::for_each_function(expression, [&](pddl::Expression& term) {
    if (term.function == function) term = pddl::constant(value);
  });
  return expression;
}

bool is_empty(const Extras& extras) {
  return extras.lower_limits.empty() && extras.upper_limits.empty() && extras.invariants.empty() &&
         extras.needs.empty() && extras.loans.empty() &&
         std::ranges::all_of(
             extras.stages, [](const Stage& stage) { return stage.checks.empty() && stage.changes.empty(); });
}

}  // namespace

Time to_ticks(const pddl::Number& units, int decimals, int rounding) {
  const pddl::Number exact = units * pddl::Number::power_of_ten(decimals);
  const pddl::Number whole = rounding > 0   ? exact.ceiling()
                             : rounding < 0 ? exact.floor()
                                            : exact.nearest_whole();
  const auto ticks = std::clamp<pddl::Number>(whole, -kEndOfTime, kEndOfTime).fraction();
  return ticks ? ticks->numerator : kEndOfTime;
}

ExtrasWriter::ExtrasWriter(const pddl::TimedTask& task, const Roles& roles, const Compilation& compilation,
                           pddl::StepInspector& inspector, Timetable& table)
    : task_(task),
      roles_(roles),
      compilation_(compilation),
      inspector_(inspector),
      table_(table),
      formulas_(task, compilation.task, inspector, table.code, table.values),
      lines_(task.points.comparisons.size()),
      drifts_(lines_.size()) {
  const auto note = [&](const pddl::Condition& part) {
    if (part.kind != pddl::Condition::Kind::comparison) return;
    const pddl::Comparison& comparison = task.points.comparisons[part.atom.predicate];
    const pddl::Expression excess =
        pddl::operation(pddl::Expression::Kind::difference, comparison.left, comparison.right);
    pddl::for_each_function(excess, [&](const pddl::Expression& term) {
      if (roles.functions[term.function].drifts) drifts_[part.atom.predicate] = true;
    });
    if (auto fluent = bounded_fluent(task, part)) {
      const pddl::FunctionId function = fluent->function;
      if (roles.functions[function].is_pool || roles.functions[function].is_bounded)
        lines_[part.atom.predicate] = {function, with_value(excess, function, 0),
                                       with_value(excess, function, 1)};
    }
  };
  for (const pddl::Schema& schema : task.points.schemas) pddl::for_each_part(schema.precondition, note);

  for (const auto& [time, schema] : task.literals) {
    inspector.enter(schema, {});
    std::map<pddl::StateVariable, bool> truths;
    for (const pddl::Effect& effect : task.points.schemas[schema].effects) {
      for (const pddl::Atom& atom : effect.deletes) truths[inspector.variable(atom)] = false;
      for (const pddl::Atom& atom : effect.adds) truths[inspector.variable(atom)] = true;
    }
    for (const auto& [variable, truth] : truths) switches_[variable].emplace_back(time, truth);
  }
}

const ExtrasWriter::Line* ExtrasWriter::line_of(const pddl::Condition& condition) const {
  if (condition.kind != pddl::Condition::Kind::comparison) return nullptr;
  const std::optional<Line>& line = lines_[condition.atom.predicate];
  return line ? &*line : nullptr;
}

bool ExtrasWriter::is_without_slots(pddl::StateVariable variable) const {
  const std::uint32_t symbol = inspector_.symbol_of(variable);
  return inspector_.is_fluent(variable) ? roles_.functions[symbol].is_pool
                                        : roles_.predicates[symbol].is_window;
}

bool ExtrasWriter::covers(const pddl::Condition& part) const {
  return line_of(part) != nullptr;
}

Bounds ExtrasWriter::bounds_of(const pddl::Condition& literal, const Line& line) const {
  using Sign = pddl::Comparison::Kind;
  const pddl::Valuation valuation{task_.points.functions, inspector_.objects_of(literal.atom.terms)};
  const pddl::Number offset = valuation.value(line.at_zero).value_or(0);
  const pddl::Number slope = valuation.value(line.at_one).value_or(0) - offset;
  if (slope.sign() == 0) return {};
  const double root = (-offset / slope).approximately();
  const Sign sign = task_.points.comparisons[literal.atom.predicate].kind;
  const bool is_strict = (sign == Sign::less || sign == Sign::greater) != literal.negated;
  const double margin = (is_strict ? -kTolerance : kTolerance) * std::max(1.0, std::abs(root));
  const bool is_floor = ((sign > Sign::equal) != literal.negated) == (slope.sign() > 0);
  Bounds bounds;
  if (sign == Sign::equal || is_floor) bounds.least = root - margin;
  if (sign == Sign::equal || !is_floor) bounds.most = root + margin;
  return bounds;
}

void ExtrasWriter::limit_duration(const pddl::Expression& bound, pddl::Comparison::Kind kind, Entry& entry,
                                  Extras& extras) {
  using Sign = pddl::Comparison::Kind;
  if (pddl::reads_fluents(compilation_.task, bound)) {
    const Formula formula = formulas_.write(bound);
    if (kind >= Sign::equal) extras.lower_limits.push_back(formula);
    if (kind <= Sign::equal) extras.upper_limits.push_back(formula);
    return;
  }
  const pddl::Valuation valuation{compilation_.task.functions, inspector_.initial_valuation().binding};
  const pddl::Number units = valuation.value(bound).value_or(0);
  const Time ticks =
      std::max(to_ticks(units, table_.decimals, extras.rounding), units.sign() > 0 ? table_.separation : 0);
  if (kind >= Sign::equal) entry.least = std::max(entry.least, ticks);
  if (kind <= Sign::equal) entry.most = std::min(entry.most, ticks);
}

void ExtrasWriter::write_duration(const Origin& origin, Entry& entry, Extras& extras) {
  if (!task_.action(origin.source).is_durative) return;
  extras.rounding = roles_.action(origin.source).rounding;
  entry.most = kEndOfTime;
  if (origin.duration) return limit_duration(*origin.duration, pddl::Comparison::Kind::equal, entry, extras);
  for (const pddl::DurationLimit& limit : task_.action(origin.source).limits)
    limit_duration(extreme_of(limit), limit.kind, entry, extras);
  entry.least = std::max(entry.least, std::min(table_.separation, entry.most));
}

Loan& ExtrasWriter::loan_for(const pddl::Expression& fluent, Extras& extras) {
  const auto [entry, is_new] = pools_.try_emplace(inspector_.variable(fluent), table_.pool_levels.size());
  if (is_new)
    table_.pool_levels.push_back(inspector_.initial_valuation().value(fluent).value_or(0).approximately());
  const auto known = std::ranges::find(extras.loans, entry->second, &Loan::pool);
  if (known != extras.loans.end()) return *known;
  extras.loans.emplace_back().pool = entry->second;
  return extras.loans.back();
}

// A point keeps its distance from every timed literal on the atom. An invariant may fill a window.
std::uint32_t ExtrasWriter::windows_of(const pddl::Condition& literal, bool is_invariant) {
  const pddl::StateVariable variable = inspector_.variable(literal.atom);
  const auto [entry, is_new] =
      windows_.try_emplace({variable, literal.negated, is_invariant}, table_.windows.size());
  if (!is_new) return entry->second;
  const Time gap = is_invariant ? 0 : table_.separation;
  bool is_open =
      inspector_.is_initial(literal.atom.predicate, inspector_.arguments_of(variable)) != literal.negated;
  Time first = 0;
  for (const auto& [time, truth] : switches_[variable]) {
    const bool opens = truth != literal.negated;
    if (is_invariant && is_open == opens) continue;
    if (const Time last = to_ticks(time, table_.decimals, -1) - gap; is_open && last >= first)
      table_.windows.push({first, last});
    is_open = opens;
    first = to_ticks(time, table_.decimals, 1) + gap;
  }
  if (is_open) table_.windows.push({first, 4 * kEndOfTime});
  table_.windows.close_row();
  return entry->second;
}

void ExtrasWriter::write_needs(const pddl::Schema& schema, pddl::Phase phase, Extras& extras) {
  const auto write = [&](const pddl::Condition& part) {
    if (part.kind == pddl::Condition::Kind::atom && roles_.predicates[part.atom.predicate].is_window &&
        switches_.contains(inspector_.variable(part.atom)))
      extras.needs.push_back({phase, windows_of(part, phase == pddl::Phase::over_all)});
    const Line* line = line_of(part);
    const auto fluent = line != nullptr ? bounded_fluent(task_, part) : std::nullopt;
    if (!fluent) return;
    if (roles_.functions[line->function].is_pool) {
      Loan& loan = loan_for(*fluent, extras);
      const bool is_start = phase == pddl::Phase::start;
      const bool is_end = phase == pddl::Phase::end;
      (is_start ? loan.at_start : is_end ? loan.at_end : loan.over_all).narrow(bounds_of(part, *line));
      loan.reads_at_start |= is_start;
      loan.reads_at_end |= is_end;
    } else if (phase == pddl::Phase::over_all) {
      extras.invariants.push_back({formulas_.cell_of(inspector_.variable(*fluent)), bounds_of(part, *line)});
    }
  };
  if (phase == pddl::Phase::over_all) return inspector_.for_each_invariant(std::cref(write));
  std::ranges::for_each(conjuncts_of(schema.precondition), write);
  if (phase == pddl::Phase::end) return;
  for (const pddl::Effect& effect : schema.effects) {
    for (const pddl::NumericEffect& update : effect.updates) {
      if (!roles_.functions[update.target.function].is_pool) continue;
      loan_for(update.target, extras).amount +=
          inspector_.initial_valuation().value(update.amount).value_or(0).approximately();
    }
  }
}

bool ExtrasWriter::serves_goal(const pddl::Atom& atom, bool adds) const {
  bool serves = false;
  pddl::for_each_literal(task_.points.goal, [&](const pddl::Condition& part) {
    serves |=
        part.atom.predicate == atom.predicate && part.negated != adds &&
        std::ranges::equal(part.atom.terms, atom.terms, [](const pddl::Term& wanted, const pddl::Term& term) {
          return wanted.is_variable || wanted == term;
        });
  });
  return serves;
}

void ExtrasWriter::write_changes(const pddl::Effect& effect, bool is_literals, Stage& stage,
                                 std::vector<Change>& deletes) {
  const std::optional<bool> fires = inspector_.settled(effect.condition);
  if (fires == false) return;
  Formula condition;
  const auto change = [&](pddl::StateVariable variable, Formula amount) {
    if (!fires && !condition) condition = formulas_.write(effect.condition);
    return Change{condition, amount, formulas_.cell_of(variable), true};
  };
  for (const bool adds : {false, true}) {
    for (const pddl::Atom& atom : adds ? effect.adds : effect.deletes) {
      if (!roles_.predicates[atom.predicate].is_tracked) continue;
      (adds ? stage.changes : deletes)
          .emplace_back(change(inspector_.variable(atom), formulas_.constant(adds ? 1 : 0)))
          .serves_goal = is_literals && serves_goal(atom, adds);
    }
  }
  for (const pddl::NumericEffect& update : effect.updates) {
    const FunctionRole& role = roles_.functions[update.target.function];
    if (!role.is_tracked || role.is_pool) continue;
    const pddl::StateVariable variable = inspector_.variable(update.target);
    Change& added = stage.changes.emplace_back(change(variable, formulas_.write(update.amount)));
    added.assigns = update.assigns;
    added.is_bounded = role.is_bounded;
    const auto weights = task_.weights.find(update.target.function);
    if (weights == task_.weights.end()) continue;
    const auto weight = weights->second.find(inspector_.arguments_of(variable));
    if (weight != weights->second.end()) added.weight = weight->second.approximately();
  }
}

void ExtrasWriter::write_stage(const pddl::Schema& schema, bool is_literals, Stage& stage) {
  for (const pddl::Condition& conjunct : conjuncts_of(schema.precondition)) {
    bool drifts = false;
    pddl::for_each_part(conjunct, [&](const pddl::Condition& part) {
      drifts |= part.kind == pddl::Condition::Kind::comparison && drifts_[part.atom.predicate];
    });
    if (drifts) stage.checks.push_back(formulas_.write(conjunct));
  }
  std::vector<Change> deletes;
  const auto is_tracked = [&](const pddl::Atom& atom) {
    return roles_.predicates[atom.predicate].is_tracked;
  };
  for (const pddl::Effect& effect : schema.effects) {
    if (effect.updates.empty() && std::ranges::none_of(effect.adds, is_tracked) &&
        std::ranges::none_of(effect.deletes, is_tracked))
      continue;
    inspector_.for_each_binding(effect.variables,
                                [&] { write_changes(effect, is_literals, stage, deletes); });
  }
  stage.changes.insert(stage.changes.begin(), deletes.begin(), deletes.end());
}

void ExtrasWriter::write(const Origin& origin, Entry& entry) {
  Extras extras;
  if (origin.part == Part::literals) {
    const pddl::Number time = origin.duration.value_or(pddl::Expression()).number;
    entry.least = to_ticks(time, table_.decimals, -1);
    entry.most = to_ticks(time, table_.decimals, 1);
    write_stage(task_.points.schemas[origin.source], true, extras.stages.front());
  } else {
    if (origin.part != Part::end) write_duration(origin, entry, extras);
    for (const pddl::Phase phase : pddl::kPhases) {
      const pddl::Schema& schema = task_.schema(origin.source, phase);
      if (origin.part != Part::end) write_needs(schema, phase, extras);
      if (origin.part != (phase == pddl::Phase::end ? Part::start : Part::end))
        write_stage(schema, false, extras.stages[static_cast<std::size_t>(phase)]);
    }
  }
  if (is_empty(extras)) return;
  entry.extras = static_cast<std::uint32_t>(table_.extras.size());
  table_.extras.push_back(std::move(extras));
}

}  // namespace bdpo2::temporal
