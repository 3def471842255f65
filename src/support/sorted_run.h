#pragma once

#include <algorithm>
#include <span>

namespace bdpo2 {

// The items that have `key`, of some that are sorted by `key_of`. Clang 14 cannot compile
// std::ranges::equal_range with GCC's library.
template <typename Items, typename Key, typename KeyOf>
auto run_with_key(const Items& items, const Key& key, const KeyOf& key_of) {
  return std::span(std::ranges::lower_bound(items, key, {}, key_of),
                   std::ranges::upper_bound(items, key, {}, key_of));
}

}  // namespace bdpo2
