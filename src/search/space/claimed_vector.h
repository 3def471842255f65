#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "support/budget.h"

namespace bdpo2 {

// A vector that claims its memory from the budget before it grows. After a refusal the budget is exhausted
// and the vector grows only a little at a time, so that a search can finish its expansion before it looks.
template <typename T>
class ClaimedVector {
 public:
  explicit ClaimedVector(Budget& budget) : claim_(budget) {}

  std::size_t size() const { return items_.size(); }
  bool empty() const { return items_.empty(); }
  T& operator[](std::size_t index) { return items_[index]; }
  const T& operator[](std::size_t index) const { return items_[index]; }
  T* data() { return items_.data(); }
  const T* data() const { return items_.data(); }
  auto begin() { return items_.begin(); }
  auto end() { return items_.end(); }
  auto begin() const { return items_.begin(); }
  auto end() const { return items_.end(); }
  T& back() { return items_.back(); }
  void pop_back() { items_.pop_back(); }
  void clear() { items_.clear(); }

  void push_back(const T& item) {
    make_room(1);
    items_.push_back(item);
  }

  template <typename List>
  void append(const List& list) {
    make_room(list.size());
    items_.insert(items_.end(), list.begin(), list.end());
  }

  void resize(std::size_t size, const T& item = {}) {
    make_room(size - std::min(size, items_.size()));
    items_.resize(size, item);
  }

 private:
  void make_room(std::size_t more) {
    if (items_.size() + more > claimed_) grow(items_.size() + more);
  }

  // The claim runs ahead of the size, so a refusal comes while there is still room. A move to a buffer of
  // twice the size touches no more pages than that buffer has, so the capacity bounds what is resident.
  void grow(std::size_t size) {
    const std::size_t capacity = std::max(2 * size, kFirstBytes / sizeof(T));
    if (capacity * sizeof(T) <= kUnclaimedBytes || claim_.cover(capacity * sizeof(T))) {
      items_.reserve(capacity);
      claimed_ = capacity - capacity / 16;
    }
  }

  static constexpr std::size_t kFirstBytes = 2048;
  // Most searches are tiny, and should not meet other threads at the pool.
  static constexpr std::size_t kUnclaimedBytes = std::size_t{32} << 10;

  MemoryClaim claim_;
  std::vector<T> items_;
  std::size_t claimed_ = 0;
};

}  // namespace bdpo2
