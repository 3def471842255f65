#pragma once

#include <array>
#include <cstdint>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "optimise/settings.h"

namespace bdpo2 {

// By subplanner: how often it has spent its whole budget on a subproblem in vain.
using Tries = std::array<std::uint16_t, kMaxSubplanners>;

inline void count_try(std::uint16_t& tries) {
  if (tries < UINT16_MAX) ++tries;
}

// What is known of the subproblems met so far: above all, which are solved optimally. It outlives
// generations. Its size is fixed, so an entry may be pushed out. It only ever saves work, and no claim of
// optimality rests on it, so a hash can stand for the subproblem. Thread-safe.
class SubproblemMemo {
 public:
  struct Entry {
    std::uint64_t key = 0;
    Cost gap = 0;  // The cost to beat less its lower bound: 0 if it cannot be beaten.
    Tries tries{};
  };

  explicit SubproblemMemo(std::size_t capacity) : entries_(capacity) {}

  // Never 0, which marks a free slot.
  static std::uint64_t key_of(StateView start, std::span<const Fact> goal, Cost cost_to_beat) {
    auto key = static_cast<std::uint64_t>(cost_to_beat);
    for (const Word word : start) key = mix(key) ^ word;
    for (const Fact fact : goal) key = mix(key) ^ fact;
    return mix(key) | std::uint64_t{1} << 63;
  }

  std::optional<Entry> find(std::uint64_t key) const {
    const std::lock_guard lock(mutex_);
    const Entry& entry = entries_[key % entries_.size()];
    return entry.key == key ? std::optional(entry) : std::nullopt;
  }

  void store(const Entry& entry) {
    const std::lock_guard lock(mutex_);
    Entry& slot = entries_[entry.key % entries_.size()];
    if (slot.key != entry.key || slot.gap > 0) slot = entry;
  }

 private:
  mutable std::mutex mutex_;
  std::vector<Entry> entries_;
};

}  // namespace bdpo2
