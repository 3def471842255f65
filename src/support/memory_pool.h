#pragma once

#include <atomic>
#include <cstddef>

namespace bdpo2 {

// The bytes that all running searches may hold between them.
class MemoryPool {
 public:
  explicit MemoryPool(std::size_t bytes) : free_(bytes) {}

  bool take(std::size_t bytes) {
    std::size_t seen = free_.load(std::memory_order_relaxed);
    while (seen >= bytes) {
      if (free_.compare_exchange_weak(seen, seen - bytes, std::memory_order_relaxed)) return true;
    }
    return false;
  }
  void give_back(std::size_t bytes) { free_.fetch_add(bytes, std::memory_order_relaxed); }
  std::size_t available() const { return free_.load(std::memory_order_relaxed); }

 private:
  std::atomic<std::size_t> free_;
};

}  // namespace bdpo2
