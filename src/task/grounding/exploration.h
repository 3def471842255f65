// Finds the atoms and actions that are reachable if deletes and negative conditions are ignored, by
// semi-naive evaluation of the task as a Datalog program (Helmert, 2009). It may find too many, never too
// few.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "task/grounding/database.h"

namespace bdpo2::grounding {

// Besides the plan's own steps and their shortcuts, only actions over these objects are looked for. With no
// list, all are.
using Focus = std::optional<std::vector<pddl::ObjectId>>;

struct SchemaInstances {
  Relation* arguments = nullptr;
  std::uint32_t planned = 0;  // The first rows are the plan's steps.
};

// Fills the database with atoms, and returns the actions by schema.
std::vector<SchemaInstances> explore(Database& database, std::span<const pddl::PlanStep> plan,
                                     const Focus& focus);

// Whether the task is so plain that `explore` ignores nothing but deletes, and so finds no action too many.
bool is_explored_exactly(const Database& database);

}  // namespace bdpo2::grounding
