// Parts of a task as PDDL text, for messages.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

// "(name object ...)"
std::string format_call(const LiftedTask& task, std::string_view name, std::span<const ObjectId> objects);

// Variables that are quantified inside `condition` keep their names; `value` gives the other terms' objects.
std::string format_condition(const LiftedTask& task, const Condition& condition,
                             const std::vector<Variable>& variables,
                             const std::function<ObjectId(const Term&)>& value);

// Why `object` cannot be the schema's argument at `position`.
std::string describe_wrong_type(const LiftedTask& task, const Schema& schema, std::size_t position,
                                ObjectId object);

}  // namespace bdpo2::pddl
