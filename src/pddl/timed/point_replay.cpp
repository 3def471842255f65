#include "pddl/timed/point_replay.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "pddl/conditions.h"
#include "pddl/printer.h"

namespace bdpo2::pddl {
namespace {

bool meets_limit(Comparison::Kind kind, const Number& excess) {
  switch (kind) {
    case Comparison::Kind::less:
      return excess.sign() < 0;
    case Comparison::Kind::at_most:
      return excess <= separation();
    case Comparison::Kind::equal:
      return excess * excess.sign() < separation();
    case Comparison::Kind::at_least:
      return -excess <= separation();
    case Comparison::Kind::greater:
      break;
  }
  return excess.sign() > 0;
}

}  // namespace

std::vector<Happening> happenings_of(const TimedTask& task, const TimedPlan& plan) {
  struct Entry {
    Number time;
    bool is_last;
    Point point;
  };
  std::vector<Entry> entries;
  for (std::size_t step = 0; step < plan.steps.size(); ++step) {
    const StepTime& time = plan.times[step];
    entries.push_back({time.start, false, {Point::Kind::start, step}});
    if (time.duration) entries.push_back({time.end(), time.duration->sign() == 0, {Point::Kind::end, step}});
  }
  for (std::size_t index = 0; index < task.literals.size(); ++index)
    entries.push_back({task.literals[index].time, false, {Point::Kind::literals, index}});
  std::stable_sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
    return std::tie(a.time, a.is_last, a.point.kind) < std::tie(b.time, b.is_last, b.point.kind);
  });
  std::vector<Happening> happenings;
  for (const Entry& entry : entries) {
    if (happenings.empty() || happenings.back().time != entry.time) happenings.push_back({entry.time, {}});
    happenings.back().points.push_back(entry.point);
  }
  return happenings;
}

PlanStep PointReplay::call_of(Point point) const {
  if (point.kind == Point::Kind::literals) return {task_.literals[point.index].schema, {}};
  const PlanStep& step = plan_.steps[point.index];
  return {schema_at(step.schema, point.phase()), step.arguments};
}

StepInspector& PointReplay::inspect(Point point) {
  if (point.kind == Point::Kind::literals) {
    inspector_.enter(task_.literals[point.index].schema, {});
  } else {
    inspector_.enter(plan_.steps[point.index].schema, plan_.steps[point.index].arguments);
  }
  return inspector_;
}

// The state gets the step's duration and memories, until `leave`.
void PointReplay::enter(Point point) {
  if (point.kind == Point::Kind::literals) return;
  Evaluator& state = replay_.evaluator();
  state.fluent(task_.duration).values[{}] = plan_.times[point.index].duration.value_or(0);
  const auto kept = memories_.extract(point.index);
  if (!kept) return;
  for (const GroundAtom& atom : kept.mapped()) state.relation(atom.predicate).insert(atom.objects);
}

void PointReplay::leave(Point point) {
  if (point.kind == Point::Kind::literals) return;
  for (const PredicateId memory : task_.action(plan_.steps[point.index].schema).memories) {
    Relation& atoms = replay_.evaluator().relation(memory);
    for (const Relation::Row row : atoms.rows())
      memories_[point.index].push_back({memory, {atoms[row].begin(), atoms[row].end()}});
    atoms.clear();
  }
}

std::vector<GroundAtom> PointReplay::memories_of(std::size_t step) const {
  const auto found = memories_.find(step);
  return found == memories_.end() ? std::vector<GroundAtom>() : found->second;
}

Touches PointReplay::touches(Point point) {
  Touches touches;
  inspect(point).add_reads(point.phase(), touches);
  enter(point);
  const PlanStep call = call_of(point);
  const Schema& schema = task_.points.schemas[call.schema];
  Evaluator& state = replay_.evaluator();
  state.enter(schema.variables, call.arguments);
  const auto add_atoms = [&](const std::vector<Atom>& atoms, Access access) {
    for (const Atom& atom : atoms) {
      if (inspector_.is_memory(atom.predicate)) continue;
      touches.push_back({inspector_.atom(atom.predicate, state.values(atom.terms)), access});
    }
  };
  const auto add_fluent = [&](const Expression& term, Access access) {
    if (!task_.points.functions[term.function].changes || term.function == task_.duration) return;
    touches.push_back({inspector_.fluent(term.function, state.values(term.terms)), access});
  };
  for (const Effect& effect : schema.effects) {
    const auto [firing, is_new] = firings_.try_emplace(&effect);
    if (is_new) firing->second = binding_query(effect.variables, effect.condition);
    const auto fire = [&] {
      add_atoms(effect.adds, Access::add);
      add_atoms(effect.deletes, Access::remove);
      for (const NumericEffect& update : effect.updates) {
        add_fluent(update.target, update.assigns ? Access::assign : Access::increase);
        for_each_function(update.amount, [&](const Expression& term) { add_fluent(term, Access::read); });
      }
      return effect.variables.empty();
    };
    state.run(firing->second, std::cref(fire));
  }
  leave(point);
  return touches;
}

std::optional<Number> PointReplay::value(std::size_t step, const Expression& expression) {
  const PlanStep& call = plan_.steps[step];
  replay_.evaluator().enter(task_.points.schemas[call.schema].variables, call.arguments);
  return replay_.evaluator().valuation().value(expression);
}

std::string PointReplay::check_limit(std::size_t step, const DurationLimit& limit) {
  const std::optional<Number> bound = value(step, limit.bound);
  if (!bound)
    return "in its duration, " +
           describe_undefined(task_.points, limit.bound, replay_.evaluator().valuation());
  const Number duration = plan_.times[step].duration.value_or(0);
  if (meets_limit(limit.kind, duration - *bound)) return {};
  return fmt::format("its duration is {}, but must be {} {}", duration.text(),
                     kComparisonSigns[static_cast<std::size_t>(limit.kind)], bound->text());
}

PointFault PointReplay::blame(const char* what, const Condition& condition,
                              const std::vector<Variable>& variables) {
  Replay::FalseParts parts;
  replay_.list_false_parts(condition, variables, parts);
  return {what + replay_.false_part(condition, variables), std::move(parts.conditions)};
}

PointFault PointReplay::check_conditions(Point point) {
  if (point.kind == Point::Kind::literals) return {};
  const TimedAction& action = task_.action(plan_.steps[point.index].schema);
  const PlanStep call = call_of(point);
  const Schema& schema = task_.points.schemas[call.schema];
  enter(point);
  PointFault fault;
  if (!replay_.precondition_holds(call))
    fault = blame(action.is_durative ? "the condition " : "the precondition ", schema.precondition,
                  schema.variables);
  for (const DurationLimit& limit : action.limits) {
    if (!fault && limit.phase == point.phase()) fault.cause = check_limit(point.index, limit);
  }
  leave(point);
  return fault;
}

PointFault PointReplay::apply(Point point) {
  enter(point);
  PointFault fault{replay_.apply(call_of(point)).fault};
  leave(point);
  return fault;
}

PointFault PointReplay::check_invariant(std::size_t step) {
  const PlanStep call{schema_at(plan_.steps[step].schema, Phase::over_all), plan_.steps[step].arguments};
  const Schema& schema = task_.points.schemas[call.schema];
  enter({Point::Kind::start, step});
  PointFault fault;
  if (!replay_.precondition_holds(call)) {
    fault = blame("the over-all condition ", schema.precondition, schema.variables);
  } else if (!schema.effects.empty()) {
    fault.cause = replay_.apply(call).fault;
  }
  leave({Point::Kind::start, step});
  return fault;
}

PointFault PointReplay::check_goal() {
  return replay_.goal_holds() ? PointFault()
                              : blame("the goal ", task_.points.goal, task_.points.goal_variables);
}

}  // namespace bdpo2::pddl
