#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace bdpo2::grounding {

using Tuple = std::span<const std::uint32_t>;

constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

inline std::uint32_t hash_of(Tuple tuple) {
  std::uint64_t hash = 0;
  for (const std::uint32_t value : tuple) hash = (hash + value + 1) * 0x9e3779b97f4a7c15;
  return static_cast<std::uint32_t>(((hash ^ (hash >> 32)) * 0xbf58476d1ce4e5b9) >> 32);
}

// Tuples are too short for the call to memcmp that std::equal becomes.
inline bool same(Tuple left, Tuple right) {
  if (left.size() != right.size()) return false;
  for (std::size_t position = 0; position < left.size(); ++position) {
    if (left[position] != right[position]) return false;
  }
  return true;
}

// An open-addressed hash table of ids whose keys live in the caller's flat arrays.
class IdTable {
 public:
  // kNone if no id `matches`.
  template <typename Matches>
  std::uint32_t find(std::uint32_t hash, const Matches& matches) const {
    return slots_.empty() ? kNone : slots_[probe(hash, matches)].id;
  }

  // The id that `matches`, or a place holding kNone, which the caller must fill.
  template <typename Matches>
  std::uint32_t& entry(std::uint32_t hash, const Matches& matches) {
    if (2 * used_ >= slots_.size()) grow();
    Slot& slot = slots_[probe(hash, matches)];
    if (slot.id == kNone) ++used_;
    slot.hash = hash;
    return slot.id;
  }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t id = kNone;
  };

  template <typename Matches>
  std::size_t probe(std::uint32_t hash, const Matches& matches) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = hash & mask;
    while (slots_[at].id != kNone && (slots_[at].hash != hash || !matches(slots_[at].id)))
      at = (at + 1) & mask;
    return at;
  }

  void grow() {
    std::vector<Slot> old(std::max<std::size_t>(2, 2 * slots_.size()));
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.id != kNone) slots_[probe(slot.hash, [](std::uint32_t) { return false; })] = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t used_ = 0;
};

}  // namespace bdpo2::grounding
