#pragma once

#include <cstddef>

#include "deorder/deorder.h"
#include "support/charges.h"

namespace bdpo2 {

// Counts work against the limits of one deordering.
class WorkMeter {
 public:
  explicit WorkMeter(const DeorderLimits& limits) : limits_(limits) {}

  void count_facts(std::size_t facts) { ticks_ += charge::kDeorderFact(facts); }
  void count_words(std::size_t words) { ticks_ += charge::kDeorderWord(words); }
  Ticks ticks() const { return ticks_; }
  bool exhausted() const { return ticks_ >= limits_.ticks || limits_.stop.stop_requested(); }

 private:
  const DeorderLimits& limits_;
  Ticks ticks_ = 0;
};

}  // namespace bdpo2
