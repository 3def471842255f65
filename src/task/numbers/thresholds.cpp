#include "task/numbers/thresholds.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bdpo2 {

bool Thresholds::is_threshold(const Numbers& numbers, const Sum& sum) {
  return sum.addends.size() == 1 && numbers.is_linear(sum) && sum.constant.is_number() &&
         sum.addends[0].factor.is_number() && !sum.addends[0].factor.is_zero();
}

Thresholds::Thresholds(const Numbers& numbers) {
  std::vector<std::pair<double, std::uint32_t>> sorted;
  for (Fluent fluent = 0; fluent < numbers.fluent_count; ++fluent) {
    sorted.clear();
    for (const std::uint32_t reader : numbers.readers[fluent]) {
      const Sum& sum = numbers.comparisons[reader].sum;
      if (is_threshold(numbers, sum)) {
        sorted.emplace_back(-sum.constant.approximate() / sum.addends[0].factor.approximate(), reader);
      } else {
        others_.push(reader);
      }
    }
    std::sort(sorted.begin(), sorted.end());
    for (const auto& [level, reader] : sorted) {
      levels_.push(level);
      comparisons_.push(reader);
    }
    levels_.close_row();
    comparisons_.close_row();
    others_.close_row();
  }
}

std::span<const std::uint32_t> Thresholds::passed(Fluent fluent, Fraction from, Fraction to) const {
  // Far more than the rounding of the levels.
  constexpr double kSlack = 1e-12;
  const double low = std::min(from.approximate(), to.approximate());
  const double high = std::max(from.approximate(), to.approximate());
  const auto levels = levels_[fluent];
  const auto first = std::lower_bound(levels.begin(), levels.end(), low - kSlack * std::abs(low));
  const auto end = std::upper_bound(first, levels.end(), high + kSlack * std::abs(high));
  return comparisons_[fluent].subspan(first - levels.begin(), end - first);
}

}  // namespace bdpo2
