#pragma once

#include <optional>
#include <string>

#include "task/grounding/database.h"
#include "task/grounding/draft.h"

namespace bdpo2::grounding {

// A part of the goal that no sequence of the draft's actions can make true, as PDDL text.
std::optional<std::string> unreachable_goal(Database& database, const Atoms& atoms, const Draft& draft);

}  // namespace bdpo2::grounding
