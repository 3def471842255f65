#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace bdpo2 {

// A place where two lists differ: the one has [old_begin, old_end) where the other has [new_begin, new_end).
struct Hunk {
  std::size_t old_begin = 0;
  std::size_t old_end = 0;
  std::size_t new_begin = 0;
  std::size_t new_end = 0;
};

// What a longest common subsequence leaves out, in order (Hunt and Szymanski, 1977). In long lists an item is
// paired only with those of about its rank among its equals, so the time is near linear.
std::vector<Hunk> differences(std::span<const std::uint32_t> old_items,
                              std::span<const std::uint32_t> new_items);

}  // namespace bdpo2
