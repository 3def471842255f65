// Parts of a task as PDDL text, for messages.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pddl/expressions.h"
#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

// In the order of Expression::Kind from `sum` on, and of Comparison::Kind.
constexpr std::array<std::string_view, 4> kOperatorSigns = {"+", "-", "*", "/"};
constexpr std::array<std::string_view, 5> kComparisonSigns = {"<", "<=", "=", ">=", ">"};

// "(name object ...)"
std::string format_call(const LiftedTask& task, std::string_view name, std::span<const ObjectId> objects);

// Variables that are quantified inside `condition` keep their names; `value` gives the other terms' objects.
std::string format_condition(const LiftedTask& task, const Condition& condition,
                             const std::vector<Variable>& variables,
                             const std::function<ObjectId(const Term&)>& value);

// Why `expression` has no value: "(toll a b) has no value in the initial state".
std::string describe_undefined(const LiftedTask& task, const Expression& expression,
                               const Valuation& valuation);

// Why `object` cannot be the schema's argument at `position`.
std::string describe_wrong_type(const LiftedTask& task, const Schema& schema, std::size_t position,
                                ObjectId object);

}  // namespace bdpo2::pddl
