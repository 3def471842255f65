// Finds the atoms and actions that are reachable if deletes and negative conditions are ignored, by
// semi-naive evaluation of the task as a Datalog program (Helmert, 2009). It may find too many, never too
// few.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "task/grounding/database.h"

namespace bdpo2::grounding {

// Which actions to look for. The plan's own steps are always included.
enum class Reach {
  everything,
  plan_objects,    // Those whose arguments all occur in the plan.
  plan_arguments,  // Those in which each parameter has a value that the plan gives that same parameter.
  plan_steps,
};

struct SchemaInstances {
  Relation* arguments = nullptr;
  std::uint32_t planned = 0;  // The first rows are the plan's steps.
};

// Fills the database with atoms, and returns the actions by schema.
std::vector<SchemaInstances> explore(Database& database, std::span<const pddl::PlanStep> plan, Reach reach);

}  // namespace bdpo2::grounding
