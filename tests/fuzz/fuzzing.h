#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "bdpo2/error.h"
#include "pddl/plans/plan_reader.h"
#include "pddl/tasks/task_reader.h"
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

// Validates the empty plan and each action alone. Many variables may rightly take very long, so they are left
// out.
inline void exercise(const LiftedTask& task) {
  constexpr std::size_t kFewVariables = 5;
  for (const Rule& rule : task.rules) {
    if (rule.variables.size() > kFewVariables) return;
  }
  if (task.goal_variables.size() > kFewVariables) return;
  validate(task, {});
  for (SchemaId id = 0; id < task.schemas.size(); ++id) {
    const Schema& schema = task.schemas[id];
    PlanStep step{id, {}};
    for (std::size_t position = 0; position < schema.parameter_count; ++position) {
      const auto& objects = task.types[schema.variables[position].type].objects;
      if (!objects.empty()) step.arguments.push_back(objects[position % objects.size()]);
    }
    if (schema.variables.size() <= kFewVariables) validate(task, {step, step});
  }
}

}  // namespace bdpo2::pddl
