#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <mutex>
#include <utility>
#include <vector>

#include "support/budget.h"

namespace bdpo2 {

// A table whose rows are worked out on first use, and kept for the run. Thread-safe.
template <typename Cell>
class LazyRows {
 public:
  // It takes at most `most_bytes` from the pool of `lasting`.
  LazyRows(std::size_t count, const Budget& lasting, std::size_t most_bytes)
      : rows_(count), room_(static_cast<std::int64_t>(most_bytes)), lasting_(lasting) {}

  // Null until it has been made.
  const Cell* operator[](std::size_t index) const { return rows_[index].load(std::memory_order_acquire); }

  // `fill` gets `size` blank cells, and runs outside the lock. Null once the table has had its memory.
  template <typename Fill>
  const Cell* make(std::size_t index, std::size_t size, const Cell& blank, const Fill& fill) {
    const std::size_t bytes = size * sizeof(Cell);
    if (room_ < static_cast<std::int64_t>(bytes)) return nullptr;
    std::vector<Cell> row(size, blank);
    fill(row);
    const std::lock_guard lock(mutex_);
    if (rows_[index] != nullptr) return rows_[index];
    if (!claim_.cover(bytes_ + bytes)) {
      room_ = 0;
      return nullptr;
    }
    bytes_ += bytes;
    room_ -= static_cast<std::int64_t>(bytes);
    return rows_[index] = table_.emplace_back(std::move(row)).data();
  }

 private:
  std::vector<std::atomic<const Cell*>> rows_;
  std::atomic<std::int64_t> room_;  // In bytes.
  std::mutex mutex_;
  Budget lasting_;
  MemoryClaim claim_{lasting_};
  std::size_t bytes_ = 0;
  std::deque<std::vector<Cell>> table_;
};

}  // namespace bdpo2
