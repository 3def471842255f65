#pragma once

#include <vector>

#include "search/rework/roles.h"
#include "search/space/lazy_rows.h"

namespace bdpo2::rework {

// The cheapest ways between the values of each track, if every action is allowed. The ways to a value are
// measured on first use, and kept. Thread-safe.
class Ways {
 public:
  struct Change {
    Fact value;
    ActionId action;
  };
  struct Way {
    Price price = kNever;
    ActionId first = kNoAction;
  };

  // The table takes its memory from the pool of `lasting`. Once it has had its share, no way leads to a value
  // that is not in it.
  Ways(const Roles& found, const Budget& lasting);

  // kNoFact if the track has none.
  Fact value_in(StateView state, Fact track) const {
    for (const Mask& mask : masks_[track]) {
      if (const Word bits = state[mask.word] & mask.bits; bits != 0)
        return static_cast<Fact>(mask.word * kWordBits + std::countr_zero(bits));
    }
    return kNoFact;
  }
  Way between(Fact from, Fact to, Budget& budget) {
    const Way* row = rows_[to];
    if (row == nullptr) row = measure_ways_to(to, budget);
    return row != nullptr && from != kNoFact ? row[numbers[from]] : Way();
  }
  std::size_t value_count(Fact track) const { return sizes_[track]; }

  const Roles& roles;
  std::vector<std::uint32_t> numbers;  // By value: its place among those of its track.
  std::size_t most_values = 0;
  Rows<Change> leaving;  // By value.

 private:
  struct Mask {
    std::size_t word;
    Word bits;
  };

  const Way* measure_ways_to(Fact to, Budget& budget);

  Rows<Change> arriving_;
  std::vector<std::uint32_t> sizes_;  // By track.
  Rows<Mask> masks_;                  // Likewise.
  LazyRows<Way> rows_;                // By value.
  Budget lasting_;
  MemoryClaim claim_{lasting_};
};

}  // namespace bdpo2::rework
