#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>

namespace bdpo2 {

// The bytes that all running searches may hold between them.
class MemoryPool {
 public:
  // The bytes that the machine can still spare, less than 0 once it is short. Any thread may ask, and often.
  using Spare = std::function<std::int64_t()>;
  // Less than this is not worth asking the machine about, and lets small searches go on while it is short.
  static constexpr std::size_t kLargeBytes = std::size_t{4} << 20;

  explicit MemoryPool(std::size_t bytes, Spare spare = {}) : free_(bytes), spare_(std::move(spare)) {}

  bool take(std::size_t bytes) {
    if (bytes >= kLargeBytes && spare_ && std::cmp_greater(bytes, spare_())) return false;
    std::size_t seen = free_.load(std::memory_order_relaxed);
    while (seen >= bytes) {
      if (free_.compare_exchange_weak(seen, seen - bytes, std::memory_order_relaxed)) return true;
    }
    return false;
  }
  void give_back(std::size_t bytes) { free_.fetch_add(bytes, std::memory_order_relaxed); }
  std::size_t available() const { return free_.load(std::memory_order_relaxed); }
  // Whether a search that holds a claim of this size should end, and leave its memory to other programs.
  bool wants_back(std::size_t bytes) const { return bytes >= kLargeBytes && spare_ && spare_() < 0; }

 private:
  std::atomic<std::size_t> free_;
  Spare spare_;
};

}  // namespace bdpo2
