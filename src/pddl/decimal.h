#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "support/cost.h"

namespace bdpo2::pddl {

// A number exactly as written: `digits` times 10^`exponent`, with no zero at either end of the digits.
struct Decimal {
  bool negative = false;
  std::string digits;
  long exponent = 0;

  // Takes "12", "-0.5", ".5", "5." and "1e3".
  static std::optional<Decimal> parse(std::string_view text);

  long decimals() const { return exponent < 0 ? -exponent : 0; }
  long whole_digits() const { return static_cast<long>(digits.size()) + exponent; }
  // The magnitude in units of 10^-places, rounded; nothing if that passes kMaxCost.
  std::optional<Cost> in_units(int places) const;

  bool operator==(const Decimal&) const = default;
};

}  // namespace bdpo2::pddl
