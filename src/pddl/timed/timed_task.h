// A task with durative actions or timed literals, and its plans.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <vector>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

// An action is three schemas in a row, which share their variables. A step names the first. The precondition
// of `over_all` is the invariant. An instantaneous action has only a start.
enum class Phase : SchemaId { start, over_all, end };
constexpr SchemaId kPhaseCount = 3;
constexpr Phase kPhases[] = {Phase::start, Phase::over_all, Phase::end};

constexpr SchemaId schema_at(SchemaId action, Phase phase) {
  return action + static_cast<SchemaId>(phase);
}

// Points that interfere must be this far apart. A printed duration may be off by less.
constexpr int kSeparationDecimals = 3;
inline Number separation() {
  return Number::power_of_ten(-kSeparationDecimals);
}

// (KIND ?duration BOUND)
struct DurationLimit {
  Comparison::Kind kind = Comparison::Kind::equal;
  Expression bound;
  Phase phase = Phase::start;
};

struct TimedAction {
  bool is_durative = false;
  std::vector<DurationLimit> limits;
  // An effect at the end may hang on an earlier condition. The start then adds an atom of one of these
  // predicates, `over_all` may delete it, and the end reads it. Each running step has its own such atoms.
  std::vector<PredicateId> memories;
};

// All the timed literals of one time, as the effects of a schema.
struct TimedLiterals {
  Number time;
  SchemaId schema = 0;
};

struct TimedTask {
  // Every function that an effect changes is a fluent, effects have no costs, and there are no rules.
  LiftedTask points;
  std::vector<TimedAction> actions;
  std::vector<TimedLiterals> literals;  // By time.
  FunctionId duration = 0;              // Stands for ?duration.

  // A plan costs its makespan times this, and what it adds to these fluents times their weights.
  Number time_weight = 1;
  std::map<FunctionId, std::map<std::vector<ObjectId>, Number>> weights;

  const TimedAction& action(SchemaId schema) const { return actions[schema / kPhaseCount]; }
  const Schema& schema(SchemaId action, Phase phase) const {
    return points.schemas[schema_at(action, phase)];
  }
  // Actions are numbered in steps of kPhaseCount up to this.
  SchemaId actions_end() const { return static_cast<SchemaId>(actions.size()) * kPhaseCount; }
  bool costs_makespan() const { return time_weight == 1 && weights.empty(); }
};

struct StepTime {
  Number start;
  std::optional<Number> duration;  // Empty for an instantaneous step, or if a plan file gave none.

  Number end() const { return duration ? start + *duration : start; }
  bool operator==(const StepTime&) const = default;
};

// In the order of the starts.
struct TimedPlan {
  LiftedPlan steps;
  std::vector<StepTime> times;  // Empty if a plan file gave none.

  Number makespan() const;
  // Restores the order of the starts, and returns where each step was.
  std::vector<std::size_t> sort();
  bool operator==(const TimedPlan&) const = default;
};

}  // namespace bdpo2::pddl
