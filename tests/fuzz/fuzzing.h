#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "bdpo2/error.h"
#include "pddl/plans/plan_reader.h"
#include "pddl/plans/timed_plan.h"
#include "pddl/tasks/any_task_reader.h"
#include "pddl/tasks/task_reader.h"
#include "pddl/timed/spacing.h"
#include "pddl/timed/timed_validator.h"
#include "pddl/validation/validator.h"

namespace bdpo2::pddl {

// Any input may be refused, but only with an Error.
template <typename Read>
int fuzz(const std::uint8_t* data, std::size_t size, const Read& read) {
  try {
    Warnings warnings;
    read(decode_source("input", std::string(data, data + size)), warnings);
  } catch (const Error& error) {
    if (error.kind() == Error::Kind::internal) std::abort();
  }
  return 0;
}

// More may rightly take very long.
constexpr std::size_t kFewVariables = 5;

// It lacks the arguments whose types have no objects.
inline PlanStep some_step(const LiftedTask& task, SchemaId id) {
  const Schema& schema = task.schemas[id];
  PlanStep step{id, {}};
  for (std::size_t position = 0; position < schema.parameter_count; ++position) {
    const auto& objects = task.types[schema.variables[position].type].objects;
    if (!objects.empty()) step.arguments.push_back(objects[position % objects.size()]);
  }
  return step;
}

// Both validate the empty plan and each action alone.
inline void exercise(const TimedTask& task) {
  if (task.points.goal_variables.size() > kFewVariables) return;
  validate(task, {});
  for (SchemaId id = 0; id < task.actions_end(); id += kPhaseCount) {
    const Schema& schema = task.points.schemas[id];
    const PlanStep step = some_step(task.points, id);
    if (schema.variables.size() > kFewVariables || step.arguments.size() < schema.parameter_count) continue;
    const auto duration = task.action(id).is_durative ? std::optional<Number>(2) : std::nullopt;
    const TimedPlan plan{{step, step}, {{0, duration}, {2, duration}}};
    list_failures(task, plan);
    spaced_out(task, plan);
  }
}

inline void exercise(const LiftedTask& task) {
  for (const Rule& rule : task.rules) {
    if (rule.variables.size() > kFewVariables) return;
  }
  if (task.goal_variables.size() > kFewVariables) return;
  validate(task, {});
  for (SchemaId id = 0; id < task.schemas.size(); ++id) {
    const PlanStep step = some_step(task, id);
    if (task.schemas[id].variables.size() <= kFewVariables) validate(task, {step, step});
  }
}

}  // namespace bdpo2::pddl
