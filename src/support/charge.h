#pragma once

#include <cstdint>

#include "support/charge_log.h"

namespace bdpo2 {

// Effort is counted, not timed, so that a seeded run repeats exactly. Each loop charges what it touches, at
// rates that make a tick about a nanosecond.
using Ticks = std::uint64_t;

// What one unit of some kind of work costs. All charges are in charges.h, and known by their line there.
class Charge {
 public:
  constexpr explicit Charge(double ticks, unsigned line = __builtin_LINE())
      : whole_(static_cast<Ticks>(ticks)),
        parts_(static_cast<Ticks>((ticks - static_cast<double>(whole_)) * kParts)),
        line_(line) {}

  // The ticks for work that is being done now, rounded down. Do not keep them for later work: use `times`.
  [[nodiscard]] Ticks operator()(std::uint64_t units = 1) const {
    if constexpr (ChargeLog::kEnabled) ChargeLog::count(line_, units * logged_parts_);
    return ticks_for(units);
  }

  // The charge for `units / among` units at a time, rounded down to whole ticks.
  [[nodiscard]] constexpr Charge times(std::uint64_t units, std::uint64_t among = 1) const {
    Charge batch = *this;
    batch.whole_ = ticks_for(units) / among;
    batch.parts_ = 0;
    batch.logged_parts_ = logged_parts_ * units / among;
    return batch;
  }

 private:
  static constexpr std::uint64_t kParts = 1024;

  constexpr Ticks ticks_for(std::uint64_t units) const { return whole_ * units + parts_ * units / kParts; }

  Ticks whole_;
  Ticks parts_;
  unsigned line_;
  std::uint64_t logged_parts_ = ChargeLog::kPartsPerUnit;
};

}  // namespace bdpo2
