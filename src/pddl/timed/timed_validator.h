// Replays a timed plan in exact arithmetic, by the rules in docs/temporal.md.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "pddl/timed/point_replay.h"

namespace bdpo2::pddl {

struct TimedFailure {
  std::optional<std::size_t> step;  // Empty for the goal.
  Number time;
  std::string reason;  // Names the time, the step and the condition, or the two points that interfere.
  std::vector<std::string> conditions;  // All that are false.
};

struct TimedVerdict {
  std::optional<TimedFailure> failure;  // The first.
  // Of a valid plan.
  Number cost;
  std::vector<Number> step_costs;  // What each adds to the metric's fluents.

  bool valid() const { return !failure; }
};

// Each step must have its action's arguments, as the plan reader sees to.
TimedVerdict validate(const TimedTask& task, const TimedPlan& plan);

// The first failure of each step that has one, by time, and that of the goal. A step that fails still has its
// effects.
std::vector<TimedFailure> list_failures(const TimedTask& task, const TimedPlan& plan);

// Takes a new `replay` through all that happens up to the start of the last of `plan`'s steps, at which some
// may still be running. The goal is not looked at.
TimedVerdict replay_to_last_start(const TimedTask& task, const TimedPlan& plan, PointReplay& replay);

}  // namespace bdpo2::pddl
