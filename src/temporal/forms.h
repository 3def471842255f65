// The classical schemas that stand for one way to carry out an action.
#pragma once

#include <optional>
#include <vector>

#include "pddl/timed/timed_task.h"
#include "temporal/roles.h"

namespace bdpo2::temporal {

struct Form {
  pddl::SchemaId action = 0;
  bool is_split = false;
  // In the state at the start. Without one, the scheduler chooses within the action's limits.
  std::optional<pddl::Expression> duration = {};
  bool is_as_printed = false;  // The duration is from a plan, so it need only be near its limits.
  // If given, it is only for the arguments for which this holds.
  std::optional<pddl::PredicateId> only_for = {};
  bool overlaps_itself = false;
};

// Of an action that no plan has a say in. The shortest comes first.
std::vector<std::optional<pddl::Expression>> durations_to_try(const pddl::TimedTask& timed,
                                                              const Roles& roles, pddl::SchemaId action);

// Adds one schema to `task`, or a start and then an end. `task` began as a copy of the timed one's points.
// Returns the predicate that says that a split step is running, unless a fluent counts them.
std::optional<pddl::PredicateId> add_schemas(const pddl::TimedTask& timed, const Form& form,
                                             pddl::LiftedTask& task);

// The nearest duration to its bound that it allows.
pddl::Expression extreme_of(const pddl::DurationLimit& limit);

// A function of the action's parameters.
pddl::Expression of_parameters(pddl::FunctionId function, const pddl::Schema& schema);

}  // namespace bdpo2::temporal
