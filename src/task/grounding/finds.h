#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "task/grounding/relation.h"

namespace bdpo2::grounding {

// Tuples that one thread has found, kept aside while others still read the relations that lack them.
class Finds {
 public:
  // One tuple, or for a list any number in a row.
  struct Entry {
    Relation* relation;
    std::uint64_t work;  // Still to be charged if the tuple turns out to be new.
    std::size_t first;
    std::size_t length;
  };

  // `work` is what the tuple will cost later. It is charged as soon as the tuple is known to be new.
  void note(Relation& relation, Tuple tuple, std::uint64_t work, Effort& effort) {
    effort.spend(tuple_reads::kInsertion);
    if (relation.find(tuple) != kNone) return;
    const bool follows_on = !entries_.empty() && entries_.back().relation == &relation;
    if (relation.is_list()) {
      effort.spend(work);
    } else {
      const auto hash = static_cast<std::uint32_t>(hash_of(tuple) + std::hash<Relation*>()(&relation));
      std::uint32_t& seen = seen_.entry(hash, [&](std::uint32_t at) {
        return entries_[at].relation == &relation && same(values_of(entries_[at]), tuple);
      });
      if (seen != kNone) return;
      seen = static_cast<std::uint32_t>(entries_.size());
    }
    if (!relation.is_list() || !follows_on) {
      effort.store(kBytesPerEntry);
      entries_.push_back({&relation, relation.is_list() ? 0 : work, values_.size(), 0});
    }
    effort.store(2 * tuple.size_bytes());
    entries_.back().length += tuple.size();
    for (const std::uint32_t value : tuple) values_.push_back(value);
  }

  std::span<const Entry> entries() const { return entries_; }
  Tuple values_of(const Entry& entry) const { return Tuple(values_).subspan(entry.first, entry.length); }

 private:
  // With its place in the table, and room to grow.
  static constexpr std::size_t kBytesPerEntry = 3 * sizeof(Entry);

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> values_;
  IdTable seen_;
};

}  // namespace bdpo2::grounding
