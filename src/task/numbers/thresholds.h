#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "task/numbers/numbers.h"

namespace bdpo2 {

// Many comparisons may test one fluent, such as a clock, each against a constant. A step changes only those
// whose constant it passes.
class Thresholds {
 public:
  // Up to this many comparisons of a fluent are quicker to test than to look up.
  static constexpr std::size_t kFewReaders = 16;

  static bool is_threshold(const Numbers& numbers, const Sum& sum);

  explicit Thresholds(const Numbers& numbers);

  // At least those that may change when the fluent, which has many readers, goes from one number to another.
  std::span<const std::uint32_t> passed(Fluent fluent, Fraction from, Fraction to) const;
  // Its readers that are no thresholds.
  std::span<const std::uint32_t> others(Fluent fluent) const { return others_[fluent]; }

 private:
  // By fluent, and sorted by level.
  Rows<std::uint32_t> comparisons_;
  Rows<double> levels_;
  Rows<std::uint32_t> others_;
};

}  // namespace bdpo2
