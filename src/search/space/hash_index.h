#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include "support/budget.h"

namespace bdpo2 {

// Finds items that are stored elsewhere by their hash, and numbers them in order of arrival.
class HashIndex {
 public:
  static constexpr std::uint32_t kAbsent = ~std::uint32_t{0};

  // Room for `expected` items is the caller's to claim.
  explicit HashIndex(Budget& budget, std::size_t expected = 0)
      : budget_(budget), claim_(budget), slots_(std::max(kFirstSlots, std::bit_ceil(2 * expected))) {}

  std::uint32_t size() const { return size_; }
  void clear() {
    std::fill(slots_.begin(), slots_.end(), Slot{});
    size_ = 0;
    budget_.spend(charge::kSlotCleared(slots_.size()));
  }
  // What a look-up costs, which is mostly whether the table still fits a cache.
  Charge lookup_charge() const {
    if (slots_.size() < (1 << 16)) return charge::kSmallTableLookup;
    return slots_.size() < (1 << 21) ? charge::kMediumTableLookup : charge::kLargeTableLookup;
  }
  void prefetch(std::uint64_t hash) const { __builtin_prefetch(&slots_[tag_of(hash) & (slots_.size() - 1)]); }

  // `is_match(id)` says whether the stored item is the wanted one.
  template <typename IsMatch>
  std::uint32_t find(std::uint64_t hash, const IsMatch& is_match) const {
    return slots_[probe(tag_of(hash), is_match)].id;
  }

  // The item's number, and whether it is new.
  template <typename IsMatch>
  std::pair<std::uint32_t, bool> insert(std::uint64_t hash, const IsMatch& is_match) {
    Slot& slot = slots_[probe(tag_of(hash), is_match)];
    if (slot.id != kAbsent) return {slot.id, false};
    slot = {tag_of(hash), size_++};
    if (size_ * std::size_t{8} > slots_.size() * 5) grow();
    return {size_ - 1, true};
  }

 private:
  static constexpr std::size_t kFirstSlots = 256;
  static constexpr std::size_t kUnclaimedSlots = 4096;

  struct Slot {
    std::uint32_t tag = 0;
    std::uint32_t id = kAbsent;
  };

  static std::uint32_t tag_of(std::uint64_t hash) { return static_cast<std::uint32_t>(hash >> 32); }

  template <typename IsMatch>
  std::size_t probe(std::uint32_t tag, const IsMatch& is_match) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t index = tag & mask;
    while (slots_[index].id != kAbsent && !(slots_[index].tag == tag && is_match(slots_[index].id))) {
      index = (index + 1) & mask;
    }
    return index;
  }

  void grow() {
    // Old and new table exist together. Refused, the table fills up further while the search winds down.
    const bool granted = slots_.size() < kUnclaimedSlots || claim_.cover(3 * slots_.size() * sizeof(Slot));
    if (!granted && size_ * std::size_t{8} < slots_.size() * 7) return;
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    for (const Slot& slot : old) {
      if (slot.id != kAbsent) slots_[probe(slot.tag, [](std::uint32_t) { return false; })] = slot;
    }
    budget_.spend(charge::kSlotRehashed(old.size()));
  }

  Budget& budget_;
  MemoryClaim claim_;
  std::vector<Slot> slots_;
  std::uint32_t size_ = 0;
};

}  // namespace bdpo2
