// All that the scheduler needs to know of each ground action, in flat tables.
//
// Orderings go through slots. A slot is the earliest time for one kind of access to one atom or fluent. A
// point waits for some slots, and then raises others to its own time, plus the separation where it
// interferes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "support/rows.h"
#include "task/ground_task.h"
#include "temporal/compilation.h"
#include "temporal/formulas.h"
#include "temporal/pool.h"

namespace bdpo2::temporal {

constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

struct Tie {
  std::uint32_t slot = 0;
  std::int32_t gap = 0;  // Added to the slot by one who waits, and to its own time by one who raises it.
};
enum TieRow : std::size_t { kStartWaits, kEndWaits, kStartRaises, kEndRaises, kTieRows };

// Both ends belong to it.
struct Interval {
  Time first = 0;
  Time last = 0;
};

struct WindowNeed {
  pddl::Phase phase = pddl::Phase::start;
  std::uint32_t windows = 0;  // A row of Timetable::windows.
};

struct Change {
  Formula condition;  // None if it always happens.
  Formula amount;
  Cell cell = 0;
  bool assigns = false;
  bool is_bounded = false;   // FunctionRole::is_bounded
  bool serves_goal = false;  // It is a timed literal that the goal may need.
  double weight = 0;         // In the metric.
};

// What happens to the tracked state in one phase.
struct Stage {
  std::vector<Formula> checks;
  std::vector<Change> changes;  // Deletes come first.
};

struct BoundedCell {
  Cell cell = 0;
  Bounds bounds;
};

// What most actions of most tasks lack.
struct Extras {
  std::vector<Formula> lower_limits;  // On the duration, where they hang on the state.
  std::vector<Formula> upper_limits;
  int rounding = 0;
  std::array<Stage, pddl::kPhaseCount> stages;
  std::vector<BoundedCell> invariants;
  std::vector<WindowNeed> needs;
  std::vector<Loan> loans;
};

// A start is placed as a whole step is, with the end that it plans for. The end then only has to be in time.
struct Entry {
  Time least = 0;  // Of the duration. For timed literals, their time rounded down and up.
  Time most = 0;
  std::uint32_t extras = kNone;
  std::uint32_t pair = kNone;  // Shared by a start and its end.
  Part part = Part::whole;
  bool needs_time = false;  // Its start and its end interfere.
};

// A point of a kept step, or timed literals, that later steps may still have to heed.
struct PastPoint {
  ActionId entry = 0;
  Interval time;  // From a start to its end. Otherwise both are the point's time.
  bool is_running = false;
};

struct Timetable {
  int decimals = 0;  // A tick is ten to the minus this.
  double ticks_per_unit = 1;
  Time separation = 1;

  std::vector<Entry> entries;  // By action, and then those of `past`.
  Rows<Tie> ties;              // kTieRows an entry.
  std::size_t slot_count = 0;
  std::vector<std::uint32_t> goal_slots;  // They say when each part of the goal last changed.
  bool has_split_steps = false;

  std::vector<Extras> extras;
  std::vector<Instruction> code;
  std::vector<double> values;  // By cell, at first.
  std::vector<double> pool_levels;
  Rows<Interval> windows;  // Each row is sorted.

  std::vector<PastPoint> past;
  Time now = 0;  // No step starts before it.
  Time past_makespan = 0;
  Time mean_duration = 1;

  std::span<const Tie> ties_of(ActionId entry, TieRow row) const { return ties[kTieRows * entry + row]; }
  // To the nearest tick, or as `rounding` says. A step that takes time takes at least the separation.
  Time duration_of(double units, int rounding) const;
};

// `schemas` and `arguments` say what each ground action of the compiled task is. Empty if a stop was
// requested. Throws std::bad_alloc if it would pass `most_bytes`.
std::optional<Timetable> make_timetable(const pddl::TimedTask& task, const Roles& roles,
                                        const Compilation& compilation,
                                        std::span<const pddl::SchemaId> schemas,
                                        const Rows<pddl::ObjectId>& arguments, std::size_t most_bytes,
                                        const std::stop_token& stop);

}  // namespace bdpo2::temporal
