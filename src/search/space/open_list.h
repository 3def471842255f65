#pragma once

#include <algorithm>

#include "search/space/claimed_vector.h"

namespace bdpo2 {

// Yields the least entry first, by `Entry::operator<`.
template <typename Entry>
class OpenList {
 public:
  explicit OpenList(Budget& budget) : budget_(budget), heap_(budget) {}

  bool empty() const { return heap_.empty(); }
  std::size_t size() const { return heap_.size(); }
  const Entry& top() const { return heap_[0]; }
  void clear() { heap_.clear(); }

  void push(const Entry& entry) {
    heap_.push_back(entry);
    std::push_heap(heap_.begin(), heap_.end(), Later{});
    budget_.spend(charge::kOpenListPush());
  }

  Entry pop() {
    std::pop_heap(heap_.begin(), heap_.end(), Later{});
    const Entry entry = heap_.back();
    heap_.pop_back();
    budget_.spend(charge::kOpenListPopLevel(std::bit_width(heap_.size())));
    return entry;
  }

 private:
  struct Later {
    bool operator()(const Entry& first, const Entry& second) const { return second < first; }
  };

  Budget& budget_;
  ClaimedVector<Entry> heap_;
};

}  // namespace bdpo2
