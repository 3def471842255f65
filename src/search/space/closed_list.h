#pragma once

#include <cstdint>
#include <utility>

#include "search/space/claimed_vector.h"
#include "search/space/hash_index.h"
#include "support/cost.h"

namespace bdpo2 {

// The least cost at which each state was met. States are known by their hash alone, so this supports no
// proof.
class ClosedList {
 public:
  explicit ClosedList(Budget& budget) : index_(budget), entries_(budget) {}

  bool has(std::uint64_t hash, Cost g) const {
    const std::uint32_t id =
        index_.find(hash, [&](std::uint32_t other) { return entries_[other].first == hash; });
    return id != HashIndex::kAbsent && entries_[id].second <= g;
  }

  // Returns whether this is the cheapest way to it so far.
  bool record(std::uint64_t hash, Cost g) {
    const auto [id, is_new] =
        index_.insert(hash, [&](std::uint32_t other) { return entries_[other].first == hash; });
    if (is_new) entries_.push_back({hash, kInfiniteCost});
    if (g >= entries_[id].second) return false;
    entries_[id].second = g;
    return true;
  }

  void clear() {
    index_.clear();
    entries_.clear();
  }

 private:
  HashIndex index_;
  ClaimedVector<std::pair<std::uint64_t, Cost>> entries_;
};

}  // namespace bdpo2
