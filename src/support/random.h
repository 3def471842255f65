#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace bdpo2 {

// The SplitMix64 finaliser: every bit of the result depends on every bit of `value`.
constexpr std::uint64_t mix(std::uint64_t value) {
  value += 0x9e3779b97f4a7c15;
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

// The standard distributions differ between libraries; a seed must give the same run everywhere.
class Random {
 public:
  explicit Random(std::uint64_t seed) : counter_(mix(seed)) {}

  std::uint64_t next() { return mix(counter_ += 0x9e3779b97f4a7c15); }
  // In [0, count), for counts up to 2^32.
  std::uint32_t below(std::size_t count) {
    return static_cast<std::uint32_t>(((next() >> 32) * count) >> 32);
  }
  // In [0, 1).
  double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  bool chance(double probability) { return fraction() < probability; }

  template <typename List>
  auto pick(const List& list) {
    return list[below(list.size())];
  }

  template <typename List>
  void shuffle(List& list) {
    for (std::size_t size = list.size(); size > 1; --size) std::swap(list[size - 1], list[below(size)]);
  }

 private:
  std::uint64_t counter_;
};

}  // namespace bdpo2
