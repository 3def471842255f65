#include "temporal/compilation.h"

#include <algorithm>
#include <set>
#include <utility>

#include "bdpo2/error.h"
#include "pddl/conditions.h"
#include "pddl/expressions.h"
#include "pddl/timed/timed_validator.h"
#include "support/sort_unique.h"

namespace bdpo2::temporal {
namespace {

pddl::GroundAtom ground_atom(const pddl::Atom& atom) {
  pddl::GroundAtom result{atom.predicate, {}};
  for (const pddl::Term& term : atom.terms) result.objects.push_back(term.index);
  return result;
}

bool does_nothing(const pddl::Effect& effect) {
  return effect.adds.empty() && effect.deletes.empty() && effect.costs.empty() && effect.updates.empty() &&
         pddl::is_empty_conjunction(effect.requirement);
}

}  // namespace

Compiler::Compiler(const pddl::TimedTask& timed, const Roles& roles, pddl::TimedPlan kept,
                   bool adds_whole_forms)
    : timed_(timed), roles_(roles), result_{timed.points, {}, std::move(kept), {}} {
  task_.schemas.clear();
  for (pddl::SchemaId action = 0; action < timed.actions_end(); action += pddl::kPhaseCount) {
    const ActionRole& role = roles.action(action);
    usual_.push_back(static_cast<pddl::SchemaId>(task_.schemas.size()));
    std::optional<pddl::PredicateId> running;
    for (const auto& duration : durations_to_try(timed, roles, action)) {
      add_form({action, role.is_split, duration, false, {}, role.overlaps_itself}, running);
      if (role.is_split && adds_whole_forms) add_form({action, false, duration}, running);
    }
  }
  if (!result_.kept.steps.empty()) start_after_kept_steps();
  add_literals();
}

pddl::SchemaId Compiler::add_form(const Form& form, std::optional<pddl::PredicateId>& running) {
  const auto first = static_cast<pddl::SchemaId>(task_.schemas.size());
  running = add_schemas(timed_, form, task_);
  result_.origins.push_back({form.is_split ? Part::start : Part::whole, form.action, form.duration});
  if (form.is_split) result_.origins.push_back({Part::end, form.action, form.duration});
  return first;
}

void Compiler::start_after_kept_steps() {
  const pddl::TimedPlan& kept = result_.kept;
  pddl::PointReplay replay(timed_, kept);
  if (const auto failure = replay_to_last_start(timed_, kept, replay).failure)
    throw Error(Error::Kind::invalid_plan, "the steps to keep cannot be carried out: " + failure->reason);
  pddl::Replay& state = replay.state();
  std::erase_if(task_.initial,
                [&](const pddl::GroundAtom& atom) { return !roles_.predicates[atom.predicate].is_window; });
  for (pddl::PredicateId predicate = 0; predicate < roles_.predicates.size(); ++predicate) {
    if (roles_.predicates[predicate].is_window) continue;
    for (pddl::GroundAtom& atom : state.true_atoms(predicate)) task_.initial.push_back(std::move(atom));
  }
  for (pddl::FunctionId function = 0; function < roles_.functions.size(); ++function) {
    if (task_.functions[function].changes && !roles_.functions[function].is_pool &&
        function != timed_.duration)
      task_.functions[function].values = state.function(function).values;
  }
  Running running;
  for (std::size_t index = 0; index < kept.steps.size(); ++index) {
    if (kept.times[index].end() <= kept.times.back().start) continue;
    const pddl::PlanStep& step = kept.steps[index];
    const Special& special = special_for(step, true, kept.times[index].duration, running);
    ++running[{special.schema, step.arguments}];
    result_.running[index] = special.schema;
    task_.initial.push_back({special.running.value_or(0), step.arguments});
    for (const pddl::GroundAtom& memory : replay.memories_of(index)) task_.initial.push_back(memory);
  }
}

// Each needs the one before it, and the goal needs the last.
void Compiler::add_literals() {
  const auto is_window = [&](const pddl::Atom& atom) { return roles_.predicates[atom.predicate].is_window; };
  std::optional<pddl::Atom> passed;
  for (std::size_t index = 0; index < timed_.literals.size(); ++index) {
    const auto& [time, source] = timed_.literals[index];
    if (!result_.kept.steps.empty() && time <= result_.kept.times.back().start) continue;
    pddl::Schema schema = timed_.points.schemas[source];
    if (schema.effects.empty()) continue;
    pddl::Effect& effect = schema.effects.front();
    std::erase_if(effect.adds, is_window);
    std::erase_if(effect.deletes, is_window);
    if (does_nothing(effect)) continue;
    const auto add_flag = [&](const std::string& name) {
      task_.predicates.push_back({name + schema.name});
      return pddl::Atom{static_cast<pddl::PredicateId>(task_.predicates.size() - 1), {}};
    };
    if (!passed) task_.initial.push_back({passed.emplace(add_flag("before ")).predicate, {}});
    schema.precondition = pddl::literal(*passed);
    effect.deletes.push_back(*passed);
    effect.adds.push_back(passed.emplace(add_flag("after ")));
    literals_[index] = static_cast<pddl::SchemaId>(task_.schemas.size());
    task_.schemas.push_back(std::move(schema));
    result_.origins.push_back({Part::literals, source, pddl::constant(time)});
  }
  if (passed) task_.goal = pddl::both(std::move(task_.goal), pddl::literal(*passed));
}

std::vector<bool> Compiler::splits_in(const pddl::TimedPlan& plan) const {
  std::vector<bool> is_split;
  for (const pddl::PlanStep& step : plan.steps) {
    const bool is_kept = is_split.size() < result_.kept.steps.size();
    is_split.push_back(is_kept ? timed_.action(step.schema).is_durative
                               : roles_.action(step.schema).is_split);
  }
  return is_split;
}

Compiler::Special& Compiler::special_for(const pddl::PlanStep& step, bool is_split,
                                         const std::optional<pddl::Number>& duration,
                                         const Running& running) {
  std::vector<Special>& specials = specials_[{step.schema, is_split, duration.has_value()}];
  auto special = std::ranges::find_if(specials, [&](const Special& each) {
    const auto known = each.steps.find(step.arguments);
    return known == each.steps.end() ||
           (known->second == duration && !running.contains({each.schema, step.arguments}));
  });
  if (special == specials.end()) {
    const pddl::Schema& schema = timed_.points.schemas[step.schema];
    special = specials.emplace(special);
    special->only_for = static_cast<pddl::PredicateId>(task_.predicates.size());
    task_.predicates.push_back({"given " + schema.name, schema.parameter_count});
    Form form{step.schema, is_split, durations_to_try(timed_, roles_, step.schema).front(),
              duration.has_value(), special->only_for};
    if (duration) {
      form.duration = of_parameters(special->duration.emplace(task_.functions.size()), schema);
      task_.functions.push_back({"given duration of " + schema.name, schema.parameter_count, {}});
    }
    special->schema = add_form(form, special->running);
  }
  if (special->steps.emplace(step.arguments, duration).second) {
    task_.initial.push_back({special->only_for, step.arguments});
    if (duration) task_.functions[special->duration.value_or(0)].values[step.arguments] = *duration;
  }
  return *special;
}

pddl::SchemaId Compiler::schema_for(const pddl::TimedPlan& plan, std::size_t index, bool is_split,
                                    const Running& running) {
  const pddl::PlanStep& step = plan.steps[index];
  const ActionRole& role = roles_.action(step.schema);
  const pddl::SchemaId usual = usual_[step.schema / pddl::kPhaseCount];
  std::optional<pddl::Number> duration = plan.times.empty() ? std::nullopt : plan.times[index].duration;
  const bool is_fixed = std::ranges::count(timed_.action(step.schema).limits, pddl::Comparison::Kind::equal,
                                           &pddl::DurationLimit::kind) > 0;
  if (duration && duration->sign() != 0 && (is_fixed || !role.reads_duration)) duration.reset();
  const bool suits = !duration && is_split == (result_.origins[usual].part == Part::start) &&
                     (role.overlaps_itself || !running.contains({usual, step.arguments}));
  return suits ? usual : special_for(step, is_split, duration, running).schema;
}

pddl::LiftedPlan Compiler::add_plan(const pddl::TimedPlan& plan, const Sequence& sequence) {
  std::map<std::size_t, pddl::SchemaId> starts = result_.running;
  Running running;
  for (const auto& [index, schema] : starts) ++running[{schema, plan.steps[index].arguments}];
  pddl::LiftedPlan steps;
  for (const auto [kind, index] : sequence.points) {
    if (kind == pddl::Point::Kind::literals) {
      if (literals_.contains(index)) steps.push_back({literals_[index], {}});
    } else if (kind == pddl::Point::Kind::end) {
      const auto start = starts.extract(index);
      if (!start) continue;
      steps.push_back({start.mapped() + 1, plan.steps[index].arguments});
      if (const auto count = running.find({start.mapped(), steps.back().arguments}); --count->second == 0)
        running.erase(count);
    } else if (index >= result_.kept.steps.size()) {
      steps.push_back(
          {schema_for(plan, index, sequence.is_split[index], running), plan.steps[index].arguments});
      if (!sequence.is_split[index]) continue;
      starts[index] = steps.back().schema;
      ++running[{steps.back().schema, steps.back().arguments}];
    }
  }
  return steps;
}

// A step may need whatever is so at some time.
void Compiler::leave_windows_to_scheduler() {
  std::set<pddl::GroundAtom> ever;
  for (const pddl::GroundAtom& atom : timed_.points.initial) {
    if (roles_.predicates[atom.predicate].is_window) ever.insert(atom);
  }
  std::set<pddl::GroundAtom> always = ever;
  for (const pddl::TimedLiterals& literals : timed_.literals) {
    for (const pddl::Effect& effect : timed_.points.schemas[literals.schema].effects) {
      for (const pddl::Atom& atom : effect.deletes) always.erase(ground_atom(atom));
      for (const pddl::Atom& atom : effect.adds) {
        if (roles_.predicates[atom.predicate].is_window) ever.insert(ground_atom(atom));
      }
    }
  }
  std::map<pddl::PredicateId, pddl::PredicateId> twins;  // For `always`.
  for (pddl::PredicateId predicate = 0; predicate < roles_.predicates.size(); ++predicate) {
    if (!roles_.predicates[predicate].is_window) continue;
    twins[predicate] = static_cast<pddl::PredicateId>(task_.predicates.size());
    task_.predicates.push_back(task_.predicates[predicate]);
  }
  task_.initial.insert(task_.initial.end(), ever.begin(), ever.end());
  for (const pddl::GroundAtom& atom : always) task_.initial.push_back({twins[atom.predicate], atom.objects});
  const auto use_twin = [&](pddl::Condition& part) {
    if (part.kind == pddl::Condition::Kind::atom && part.negated && twins.contains(part.atom.predicate))
      part.atom.predicate = twins[part.atom.predicate];
  };
  for (pddl::Schema& schema : task_.schemas) {
    use_twin(schema.precondition);
    std::ranges::for_each(schema.precondition.parts, use_twin);
  }
}

// What is left of a change to a pool or a counter is that it must have a value, as a cost must.
void Compiler::leave_numbers_to_scheduler() {
  const auto is_left = [&](pddl::FunctionId function) {
    return function == timed_.duration ||
           (function < roles_.functions.size() &&
            (roles_.functions[function].is_pool || roles_.functions[function].is_counter));
  };
  task_.is_numeric = false;
  for (pddl::FunctionId function = 0; function < task_.functions.size(); ++function) {
    if (is_left(function)) task_.functions[function].changes = false;
    task_.is_numeric |= task_.functions[function].changes;
  }
  std::vector<bool> reads_pool;
  for (pddl::Comparison& comparison : task_.comparisons) {
    const bool varies = reads_fluents(task_, comparison.left) || reads_fluents(task_, comparison.right);
    reads_pool.push_back(std::exchange(comparison.reads_fluents, varies) != varies);
  }
  // An end by itself would miss its own loan.
  for (pddl::SchemaId id = 0; id < task_.schemas.size(); ++id) {
    if (result_.origins[id].part != Part::end) continue;
    std::erase_if(task_.schemas[id].precondition.parts, [&](const pddl::Condition& part) {
      return part.kind == pddl::Condition::Kind::comparison && reads_pool[part.atom.predicate];
    });
  }
  for (pddl::Schema& schema : task_.schemas) {
    for (pddl::Effect& effect : schema.effects) {
      std::erase_if(effect.updates, [&](const pddl::NumericEffect& update) {
        if (!is_left(update.target.function)) return false;
        effect.costs.push_back(pddl::operation(pddl::Expression::Kind::sum, update.target, update.amount));
        return true;
      });
    }
    std::erase_if(schema.effects, does_nothing);
  }
}

Compilation Compiler::finish() {
  leave_windows_to_scheduler();
  leave_numbers_to_scheduler();
  sort_unique(task_.initial);
  task_.schemas_as_written.clear();
  for (const pddl::Schema& schema : task_.schemas) task_.schemas_as_written.push_back(schema.name);
  task_.cost_decimals = 0;
  task_.costs_are_exact = true;
  return std::move(result_);
}

}  // namespace bdpo2::temporal
