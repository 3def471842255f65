#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "search/space/claimed_vector.h"
#include "search/space/hash_index.h"
#include "support/charges.h"
#include "support/random.h"
#include "task/ground_task.h"

namespace bdpo2 {

// Novelty by counts (Rosa and Lipovetzky, 2024): a state is as novel as its rarest fact. So all that follows
// from a new fact is favoured for a while, and not only the state that first had it. States are compared only
// with those of the same rank.
class FactCounts {
 public:
  FactCounts(std::size_t words, Budget& budget)
      : words_(words), budget_(budget), index_(budget), ranks_(budget), counts_(budget) {}

  // Returns how many earlier states had the rarest of its facts. Those of `familiar` do not count.
  std::uint32_t record(StateView state, StateView familiar, std::uint32_t rank) {
    const auto [row, is_new] =
        index_.insert(mix(rank), [&](std::uint32_t other) { return ranks_[other] == rank; });
    if (is_new) {
      ranks_.push_back(rank);
      counts_.resize(counts_.size() + words_ * kWordBits);
      budget_.spend(charge::kCounted(words_ * kWordBits / 8));
    }
    std::uint32_t* const counts = &counts_[row * words_ * kWordBits];
    std::uint32_t rarest = std::numeric_limits<std::uint32_t>::max();
    std::size_t counted = 0;
    for_each_bit(
        words_, [&](std::size_t word) { return state[word] & ~familiar[word]; },
        [&](Fact fact) {
          rarest = std::min(rarest, counts[fact]++);
          ++counted;
        });
    budget_.spend(charge::kCounted(counted + words_ + 4));
    return rarest;
  }

 private:
  std::size_t words_;
  Budget& budget_;
  HashIndex index_;
  ClaimedVector<std::uint32_t> ranks_;
  ClaimedVector<std::uint32_t> counts_;
};

}  // namespace bdpo2
