#include "pddl/restrictions.h"

#include <map>
#include <utility>
#include <vector>

#include "pddl/conditions.h"

namespace bdpo2::pddl {
namespace {

// No name of the user's has a blank.
PredicateId add_predicate(LiftedTask& task, const char* name, std::uint32_t arity) {
  task.predicates.push_back({name, arity});
  return static_cast<PredicateId>(task.predicates.size() - 1);
}

// For each schema that has some of the steps, which must be distinct: a static condition that just those
// meet.
std::map<SchemaId, Condition> conditions_for(LiftedTask& task, std::span<const PlanStep> steps) {
  std::map<SchemaId, Condition> conditions;
  for (const PlanStep& step : steps) {
    const auto [entry, is_new] = conditions.try_emplace(step.schema);
    const std::uint32_t arity = task.schemas[step.schema].parameter_count;
    if (arity == 0) continue;
    if (is_new) {
      Atom atom{add_predicate(task, "old step", arity), {}};
      for (VariableId parameter = 0; parameter < arity; ++parameter) atom.terms.push_back({true, parameter});
      entry->second = literal(std::move(atom));
    }
    task.initial.push_back({entry->second.atom.predicate, step.arguments});
  }
  return conditions;
}

}  // namespace

LiftedTask with_use_for(LiftedTask task, std::span<const PlanStep> steps) {
  const Atom use{add_predicate(task, "in use", 0), {}};
  for (auto& [schema, condition] : conditions_for(task, steps))
    task.schemas[schema].effects.push_back({{}, std::move(condition), {use}, {}, {}});
  task.goal = both(std::move(task.goal), literal(use));
  task.schemas.push_back({"no step", 0, {}, {}, {{{}, {}, {use}, {}, {}}}});
  task.schemas_as_written.push_back(task.schemas.back().name);
  return task;
}

LiftedTask narrowed_to(LiftedTask task, std::span<const PlanStep> steps, std::span<const ObjectId> objects) {
  const PredicateId is_near = add_predicate(task, "near a flaw", 1);
  for (const ObjectId object : objects) task.initial.push_back({is_near, {object}});
  const std::map<SchemaId, Condition> is_old = conditions_for(task, steps);
  for (SchemaId id = 0; id < task.schemas.size(); ++id) {
    Schema& schema = task.schemas[id];
    if (schema.parameter_count == 0) continue;
    Condition allowed;
    for (VariableId parameter = 0; parameter < schema.parameter_count; ++parameter)
      allowed = both(std::move(allowed), literal({is_near, {{true, parameter}}}));
    if (const auto old = is_old.find(id); old != is_old.end())
      allowed = junction(Condition::Kind::disjunction, {old->second, std::move(allowed)});
    schema.precondition = both(std::move(allowed), std::move(schema.precondition));
  }
  return task;
}

}  // namespace bdpo2::pddl
