// The inner loop of BatchFf: one Bellman-Ford pass of h^add for many states at once, a state in each lane of
// a vector. The processor's widest instructions are chosen at run time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "search/heuristics/achiever_trie.h"

namespace bdpo2 {

constexpr std::size_t kLanes = 16;
// Bit i stands for lane i.
using LaneMask = std::uint32_t;

struct alignas(32) Lanes {
  std::array<std::uint16_t, kLanes> lane;
};

// Two distances and a weight must fit 16 bits together. A fact this far away counts as unreachable.
constexpr std::uint16_t kFarLane = 32000;
constexpr Cost kLargestLaneWeight = 255;

struct SweepResult {
  bool changed = false;
  std::size_t nodes_visited = 0;
};

// Lowers the distance of each fact of `order` to that of its best achiever, and notes the achiever's leaf by
// its offset in the fact's trie. Offsets wrap at 16 bits. `sums` is scratch space of kDeepest + 1 entries.
SweepResult sweep(const AchieverTrie& trie, std::span<const Fact> order, Lanes* distances, Lanes* supporters,
                  Lanes* sums);

LaneMask lanes_equal_to(const Lanes& lanes, std::uint16_t value);

}  // namespace bdpo2
