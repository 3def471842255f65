// Gives each step of a sequence the earliest time at which it fits among those before it.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "temporal/timetable.h"

namespace bdpo2::temporal {

struct Totals {
  Time makespan = 0;
  Time lateness = 0;   // By how much deadlines and the ends of split steps are missed. 0 in a valid schedule.
  double work = 0;     // The sum of the durations, in ticks.
  double metric = 0;   // What the steps add to the weighted fluents.
  Time goal_time = 0;  // Of the last timed literal that the goal needs.
  std::size_t late_step = 0;  // The position of the last that was late.
};

struct Schedule : Totals {
  std::vector<Interval> times;   // By position. Both parts of a split step have the whole step's.
  std::vector<Time> goal_times;  // By Timetable::goal_slots.
};

// The steps must apply in the compiled task, but need not reach its goal. The result is valid until this
// thread's next call. It allocates only while its buffers grow.
const Schedule& schedule(const Timetable& table, std::span<const ActionId> plan);

}  // namespace bdpo2::temporal
