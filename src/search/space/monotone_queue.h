#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "support/cost.h"

namespace bdpo2 {

// Dijkstra's queue: buckets for the small keys that most tasks have, and a heap for the rest.
class MonotoneQueue {
 public:
  bool empty() const { return bucketed_ == 0 && heap_.empty(); }

  void clear() {
    if (bucketed_ > 0) std::fill(heads_.begin(), heads_.end(), kNone);
    links_.clear();
    heap_.clear();
    bucketed_ = 0;
    lowest_ = 0;
  }

  void push(Cost key, std::uint32_t item) {
    if (key >= kBucketLimit) {
      heap_.emplace_back(key, item);
      std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
      return;
    }
    const auto bucket = static_cast<std::size_t>(key);
    if (bucket >= heads_.size()) heads_.resize(2 * bucket + 2, kNone);
    links_.push_back({item, heads_[bucket]});
    heads_[bucket] = static_cast<std::uint32_t>(links_.size() - 1);
    lowest_ = std::min(lowest_, bucket);
    ++bucketed_;
  }

  std::pair<Cost, std::uint32_t> pop() {
    if (bucketed_ == 0) {
      std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
      const auto top = heap_.back();
      heap_.pop_back();
      return top;
    }
    while (heads_[lowest_] == kNone) ++lowest_;
    const Link link = links_[heads_[lowest_]];
    heads_[lowest_] = link.next;
    --bucketed_;
    return {static_cast<Cost>(lowest_), link.item};
  }

 private:
  static constexpr Cost kBucketLimit = 2048;
  static constexpr std::uint32_t kNone = ~std::uint32_t{0};

  struct Link {
    std::uint32_t item;
    std::uint32_t next;
  };

  std::vector<std::uint32_t> heads_;
  std::vector<Link> links_;
  std::vector<std::pair<Cost, std::uint32_t>> heap_;
  std::size_t bucketed_ = 0;
  std::size_t lowest_ = 0;
};

}  // namespace bdpo2
