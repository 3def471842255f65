// Makes one classical action of points that follow each other.
#pragma once

#include <span>

#include "pddl/lifted_task.h"

namespace bdpo2::temporal {

// Makes `first` need and do what it and then `second` would. The variables of `second` must be the first of
// its own, and `unset` are predicates with no true atom before it. The task gets the new comparisons.
// Throws Error (unsupported) if `second` reads a sum over objects that `first` makes.
void append_point(pddl::LiftedTask& task, pddl::Schema& first, const pddl::Schema& second,
                  std::span<const pddl::PredicateId> unset);

// Writes `value` for a function without arguments, wherever the schema reads that.
void replace_function(pddl::LiftedTask& task, pddl::Schema& schema, pddl::FunctionId function,
                      const pddl::Expression& value);

}  // namespace bdpo2::temporal
