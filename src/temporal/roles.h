// Divides a timed task between the searches, which put steps in a sequence, and the scheduler, which gives
// them times. Whatever the scheduler can settle alone is kept from the searches.
#pragma once

#include <vector>

#include "pddl/timed/timed_task.h"

namespace bdpo2::temporal {

struct PredicateRole {
  // Only timed literals change it, and steps plainly need it to be true or false. They wait for a window.
  bool is_window = false;
  bool is_tracked = false;  // The scheduler follows its atoms.
};

struct FunctionRole {
  // Each step that changes it undoes that at its end, and no step needs another to. It is a capacity, in
  // which steps wait for room.
  bool is_pool = false;
  bool is_counter = false;  // It is only added to, and nothing but the metric reads it.
  bool is_bounded = false;  // An invariant keeps it in a range, within which others may change it meanwhile.
  bool drifts = false;      // It hangs on rounded durations, so the searches know it only nearly.
  bool is_tracked = false;
};

struct ActionRole {
  // Other steps may have to come between its start and its end in a sequence, since its end takes back what
  // they need. Any other action is one step of a sequence, and still overlaps others in the schedule.
  bool is_split = false;
  bool overlaps_itself = false;
  bool reads_duration = false;  // So its duration cannot be left to the scheduler.
  int rounding = 0;             // Of its duration: up, down, or 0 for the nearest.
};

struct Roles {
  std::vector<PredicateRole> predicates;
  std::vector<FunctionRole> functions;
  std::vector<ActionRole> actions;

  const ActionRole& action(pddl::SchemaId schema) const { return actions[schema / pddl::kPhaseCount]; }
  bool has_split_actions() const;
};

Roles roles_in(const pddl::TimedTask& task);

}  // namespace bdpo2::temporal
