#include "pddl/decimal.h"

#include <charconv>

#include "pddl/text.h"

namespace bdpo2::pddl {
namespace {

bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::string_view take_digits(std::string_view& text) {
  std::size_t length = 0;
  while (length < text.size() && is_digit(text[length])) ++length;
  const std::string_view digits = text.substr(0, length);
  text.remove_prefix(length);
  return digits;
}

}  // namespace

std::optional<Decimal> Decimal::parse(std::string_view text) {
  Decimal number;
  number.negative = take_sign(text);
  number.digits = take_digits(text);
  if (text.starts_with('.')) {
    text.remove_prefix(1);
    const std::string_view fraction = take_digits(text);
    number.digits += fraction;
    number.exponent = -static_cast<long>(fraction.size());
  }
  if (text.starts_with('e')) {
    text.remove_prefix(1);
    const bool negative = take_sign(text);
    const std::string_view digits = take_digits(text);
    short power = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), power).ec != std::errc()) return {};
    number.exponent += negative ? -power : power;
  }
  if (number.digits.empty() || !text.empty()) return {};

  number.digits.erase(0, number.digits.find_first_not_of('0'));
  if (number.digits.empty()) return Decimal{};
  for (; number.digits.back() == '0'; number.digits.pop_back()) ++number.exponent;
  return number;
}

std::optional<Cost> Decimal::in_units(int places) const {
  const auto digit = [&](long index) {
    return index >= 0 && index < static_cast<long>(digits.size())
               ? digits[static_cast<std::size_t>(index)] - '0'
               : 0;
  };
  const long length = whole_digits() + places;
  Cost units = 0;
  for (long index = 0; index < length; ++index) {
    if (units > kMaxCost / 10) return {};
    units = units * 10 + digit(index);
  }
  if (digit(length) >= 5) ++units;
  return units <= kMaxCost ? std::optional(units) : std::nullopt;
}

}  // namespace bdpo2::pddl
