#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

namespace bdpo2::temporal {

// In ticks, of which a timetable has a power of ten to the task's unit.
using Time = std::int64_t;

// No schedule may reach it. Sums of a few such times do not overflow.
constexpr Time kEndOfTime = 10'000'000'000'000'000;

// The values that a fluent may have.
struct Bounds {
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();

  bool contain(double value) const { return value >= least && value <= most; }
  void narrow(const Bounds& other) { *this = {std::max(least, other.least), std::min(most, other.most)}; }
};

}  // namespace bdpo2::temporal
