#pragma once

#include <cstddef>
#include <cstdint>

#include "deorder/deorder.h"

namespace bdpo2 {

// Counts work against the limits of one deordering.
class WorkMeter {
 public:
  explicit WorkMeter(const DeorderLimits& limits) : limits_(limits) {}

  void count_facts(std::size_t facts) { ticks_ += kTicksPerFact * facts; }
  void count_words(std::size_t words) { ticks_ += words; }
  std::uint64_t ticks() const { return ticks_; }
  bool exhausted() const { return ticks_ >= limits_.ticks || limits_.stop.stop_requested(); }

 private:
  // Handling a fact of a step takes a few unpredictable branches; a word of a bit row takes none.
  static constexpr std::uint64_t kTicksPerFact = 10;

  const DeorderLimits& limits_;
  std::uint64_t ticks_ = 0;
};

}  // namespace bdpo2
