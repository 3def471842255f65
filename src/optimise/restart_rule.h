#pragma once

#include <cstddef>
#include <optional>

#include "window/snapshot.h"

namespace bdpo2 {

// What has happened since windows were first cut from a snapshot.
struct Delay {
  Ticks ticks = 0;
  bool has_edits = false;
  bool has_unmerged_edits = false;
  std::size_t improved_steps = 0;
  unsigned failures = 0;  // In a row.
};

enum class Due { nothing, merge, merge_and_restart };

// When to merge the waiting edits, and to cut windows from the result (section 3.4). The numbers here are
// the paper's.
struct RestartRule {
  double cover = 0.5;      // Restart once this share of the plan is in improved windows,
  unsigned failures = 39;  // or after this many failures in a row,
  // or after this many times the work that a restart takes. 0 restarts at once.
  std::optional<Ticks> longest_wait = std::nullopt;
  bool merges_at_once = true;  // Even when it does not restart, so that each saving is published.

  static Ticks restart_ticks(const Snapshot& snapshot) {
    constexpr Ticks kTicksPerStep = 300;
    constexpr Ticks kTicksPerFact = 6;
    return kTicksPerStep * snapshot.size() + kTicksPerFact * snapshot.task().fact_count;
  }

  Due decide(const Delay& delay, const Snapshot& snapshot) const {
    // A short plan is restarted at once: that takes less time than any attempt.
    constexpr Ticks kHeadStart = 300'000;
    // Savings that wait may come to clash, which matters more than for edits of equal cost.
    constexpr Ticks kHasteOfSavings = 4;
    if (!delay.has_edits) return Due::nothing;
    const Ticks waited = delay.ticks * (delay.improved_steps > 0 ? kHasteOfSavings : 1) + kHeadStart;
    if (static_cast<double>(delay.improved_steps) >= cover * snapshot.size() || delay.failures >= failures ||
        (longest_wait && waited >= *longest_wait * restart_ticks(snapshot))) {
      return Due::merge_and_restart;
    }
    return merges_at_once && delay.has_unmerged_edits ? Due::merge : Due::nothing;
  }
};

}  // namespace bdpo2
