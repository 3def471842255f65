#include "support/alignment.h"

#include <algorithm>
#include <unordered_map>

namespace bdpo2 {
namespace {

constexpr std::size_t kPairsTried = 200'000;
constexpr std::size_t kLeastRankGap = 4;
constexpr std::uint32_t kNoPairing = ~std::uint32_t{0};

struct Pairing {
  std::uint32_t old_place;
  std::uint32_t new_place;
  std::uint32_t previous;
};

struct Occurrences {
  std::vector<std::uint32_t> old_places;
  std::size_t seen = 0;  // In the new list.
};

// From the last to the first.
std::vector<Pairing> longest_chain(std::span<const std::uint32_t> old_items,
                                   std::span<const std::uint32_t> new_items) {
  std::unordered_map<std::uint32_t, Occurrences> by_item;
  for (std::uint32_t place = 0; place < old_items.size(); ++place)
    by_item[old_items[place]].old_places.push_back(place);
  const std::size_t gap = std::max(kLeastRankGap, kPairsTried / (new_items.size() + 1));
  std::vector<Pairing> pairings;
  std::vector<std::uint32_t> ends;  // By length: the chain that ends soonest in the old list.
  for (std::uint32_t place = 0; place < new_items.size(); ++place) {
    Occurrences& own = by_item[new_items[place]];
    const std::size_t rank = std::min(own.seen++, own.old_places.size());
    for (std::size_t at = std::min(rank + gap, own.old_places.size()); at-- > rank - std::min(rank, gap);) {
      const std::uint32_t old_place = own.old_places[at];
      const auto end = std::partition_point(
          ends.begin(), ends.end(), [&](std::uint32_t id) { return pairings[id].old_place < old_place; });
      if (end != ends.end() && pairings[*end].old_place == old_place) continue;
      pairings.push_back({old_place, place, end == ends.begin() ? kNoPairing : end[-1]});
      (end == ends.end() ? ends.emplace_back() : *end) = static_cast<std::uint32_t>(pairings.size() - 1);
    }
  }
  std::vector<Pairing> chain;
  for (std::uint32_t id = ends.empty() ? kNoPairing : ends.back(); id != kNoPairing;
       id = pairings[id].previous)
    chain.push_back(pairings[id]);
  return chain;
}

}  // namespace

std::vector<Hunk> differences(std::span<const std::uint32_t> old_items,
                              std::span<const std::uint32_t> new_items) {
  std::size_t front = 0;
  for (; !old_items.empty() && !new_items.empty() && old_items.front() == new_items.front(); ++front) {
    old_items = old_items.subspan(1);
    new_items = new_items.subspan(1);
  }
  while (!old_items.empty() && !new_items.empty() && old_items.back() == new_items.back()) {
    old_items = old_items.first(old_items.size() - 1);
    new_items = new_items.first(new_items.size() - 1);
  }
  std::vector<Hunk> hunks;
  Hunk open{front, front, front, front};
  const auto close_before = [&](std::size_t old_place, std::size_t new_place) {
    open.old_end = front + old_place;
    open.new_end = front + new_place;
    if (open.old_end > open.old_begin || open.new_end > open.new_begin) hunks.push_back(open);
    open.old_begin = open.old_end + 1;
    open.new_begin = open.new_end + 1;
  };
  const std::vector<Pairing> chain = longest_chain(old_items, new_items);
  for (auto pairing = chain.rbegin(); pairing != chain.rend(); ++pairing)
    close_before(pairing->old_place, pairing->new_place);
  close_before(old_items.size(), new_items.size());
  return hunks;
}

}  // namespace bdpo2
