#include "pddl/number.h"

#include <fmt/format.h>

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <charconv>
#include <limits>
#include <numeric>
#include <utility>

#include "bdpo2/error.h"
#include "pddl/input_limits.h"
#include "pddl/text.h"

namespace bdpo2::pddl {
namespace {

using Integer =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;
using Rational =
    boost::multiprecision::number<boost::multiprecision::cpp_rational_backend, boost::multiprecision::et_off>;

// The least word is left out, as it has no opposite.
constexpr std::int64_t kLargestWord = std::numeric_limits<std::int64_t>::max();
constexpr int kWordDigits = std::numeric_limits<std::int64_t>::digits10;

bool multiply_words(std::int64_t left, std::int64_t right, std::int64_t& product) {
  return !__builtin_mul_overflow(left, right, &product) && product >= -kLargestWord;
}

bool add_words(std::int64_t left, std::int64_t right, std::int64_t& sum) {
  return !__builtin_add_overflow(left, right, &sum) && sum >= -kLargestWord;
}

Integer ten_to(long exponent) {
  return pow(Integer(10), static_cast<unsigned>(exponent));
}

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

bool take_mark(std::string_view& text, char mark) {
  const bool found = text.starts_with(mark);
  if (found) text.remove_prefix(1);
  return found;
}

struct Numeral {
  bool negative = false;
  std::string_view whole;
  std::string_view decimals;
  long exponent = 0;
  std::string_view divisor = "1";
};

std::optional<Numeral> read_numeral(std::string_view text) {
  Numeral numeral;
  numeral.negative = take_sign(text);
  numeral.whole = take_digits(text);
  if (take_mark(text, '/')) {
    numeral.divisor = take_digits(text);
    if (numeral.divisor.find_first_not_of('0') == std::string_view::npos) return {};
  } else {
    if (take_mark(text, '.')) numeral.decimals = take_digits(text);
    if (take_mark(text, 'e')) {
      const bool negative = take_sign(text);
      const std::string_view digits = take_digits(text);
      short power = 0;
      if (std::from_chars(digits.data(), digits.data() + digits.size(), power).ec != std::errc()) return {};
      numeral.exponent = negative ? -power : power;
    }
  }
  if ((numeral.whole.empty() && numeral.decimals.empty()) || !text.empty()) return {};
  return numeral;
}

template <typename Whole>
Whole with_digits(Whole value, std::string_view digits) {
  for (const char digit : digits) value = value * 10 + (digit - '0');
  return value;
}

}  // namespace

struct Number::Large {
  Rational value;
};

bool is_number(std::string_view text) {
  return read_numeral(text).has_value();
}

Number::Number(std::int64_t whole) : small_{whole, 1} {
  if (whole < -kLargestWord) large_ = std::make_shared<const Large>(Large{whole});
}

std::optional<Number> Number::parse(std::string_view text) {
  const std::optional<Numeral> numeral = read_numeral(text);
  if (!numeral) return {};
  const long exponent = numeral->exponent - std::ssize(numeral->decimals);
  const long above = std::ssize(numeral->whole) + std::ssize(numeral->decimals) + std::max(exponent, 0L);
  const long below = std::ssize(numeral->divisor) + std::max(-exponent, 0L);
  if (std::max(above, below) > kMaxNumberDigits) return {};
  const auto digits = [&](auto zero) {
    return with_digits(with_digits(zero, numeral->whole), numeral->decimals) * (numeral->negative ? -1 : 1);
  };
  const Number value =
      std::max(above, below) <= kWordDigits
          ? reduced(digits(std::int64_t{0}), with_digits(std::int64_t{0}, numeral->divisor))
          : narrowed({Rational(digits(Integer()), with_digits(Integer(), numeral->divisor))});
  return value * power_of_ten(static_cast<int>(exponent));
}

Number Number::power_of_ten(int exponent) {
  if (exponent < 0) return Number(1) / power_of_ten(-exponent);
  if (exponent > kWordDigits) return narrowed({ten_to(exponent)});
  std::int64_t power = 1;
  while (exponent-- > 0) power *= 10;
  return power;
}

Number Number::reduced(std::int64_t numerator, std::int64_t denominator) {
  if (denominator == 1) return numerator;
  const std::int64_t divisor = std::gcd(numerator, denominator) * (denominator < 0 ? -1 : 1);
  Number result;
  result.small_ = {numerator / divisor, denominator / divisor};
  return result;
}

Number Number::narrowed(Large large) {
  const Integer above = numerator(large.value);
  const Integer below = denominator(large.value);
  const Integer larger = std::max(abs(above), below);
  Number result;
  if (larger <= kLargestWord) {
    result.small_ = {above.convert_to<std::int64_t>(), below.convert_to<std::int64_t>()};
    return result;
  }
  static const Integer limit = ten_to(kMaxNumberDigits);
  if (larger >= limit) {
    throw Error(Error::Kind::bad_input,
                fmt::format("the task's arithmetic passes the limit of {} digits", kMaxNumberDigits));
  }
  result.large_ = std::make_shared<const Large>(std::move(large));
  return result;
}

Number::Large Number::widened() const {
  return large_ ? *large_ : Large{Rational(Integer(small_.numerator), Integer(small_.denominator))};
}

Number Number::operator+(const Number& other) const {
  std::int64_t left = 0;
  std::int64_t right = 0;
  std::int64_t denominator = 0;
  if (!large_ && !other.large_ && multiply_words(small_.numerator, other.small_.denominator, left) &&
      multiply_words(other.small_.numerator, small_.denominator, right) && add_words(left, right, left) &&
      multiply_words(small_.denominator, other.small_.denominator, denominator)) {
    return reduced(left, denominator);
  }
  return narrowed({widened().value + other.widened().value});
}

Number Number::operator*(const Number& other) const {
  Fraction product;
  if (!large_ && !other.large_ &&
      multiply_words(small_.numerator, other.small_.numerator, product.numerator) &&
      multiply_words(small_.denominator, other.small_.denominator, product.denominator)) {
    return reduced(product.numerator, product.denominator);
  }
  return narrowed({widened().value * other.widened().value});
}

Number Number::operator/(const Number& other) const {
  if (!other.large_) return *this * reduced(other.small_.denominator, other.small_.numerator);
  return narrowed({widened().value / other.large_->value});
}

std::strong_ordering Number::operator<=>(const Number& other) const {
  std::int64_t left = 0;
  std::int64_t right = 0;
  if (!large_ && !other.large_ && multiply_words(small_.numerator, other.small_.denominator, left) &&
      multiply_words(other.small_.numerator, small_.denominator, right)) {
    return left <=> right;
  }
  // The library compares by continued fractions, which is slower.
  const Rational a = widened().value;
  const Rational b = other.widened().value;
  return std::compare_three_way()((numerator(a) * denominator(b)).compare(numerator(b) * denominator(a)), 0);
}

int Number::sign() const {
  if (large_) return large_->value.sign();
  return small_.numerator < 0 ? -1 : small_.numerator > 0 ? 1 : 0;
}

Number Number::common_measure(const Number& other) const {
  std::int64_t denominator = 0;
  if (!large_ && !other.large_ &&
      multiply_words(small_.denominator / std::gcd(small_.denominator, other.small_.denominator),
                     other.small_.denominator, denominator)) {
    return reduced(std::gcd(small_.numerator, other.small_.numerator), denominator);
  }
  const Rational a = widened().value;
  const Rational b = other.widened().value;
  return narrowed({Rational(gcd(numerator(a), numerator(b)), lcm(boost::multiprecision::denominator(a),
                                                                 boost::multiprecision::denominator(b)))});
}

std::optional<int> Number::decimals() const {
  Integer rest = denominator(widened().value);
  int twos = 0;
  int fives = 0;
  for (; rest % 2 == 0; rest /= 2) ++twos;
  for (; rest % 5 == 0; rest /= 5) ++fives;
  return rest == 1 ? std::optional(std::max(twos, fives)) : std::nullopt;
}

Number Number::floor() const {
  if (!large_)
    return small_.numerator / small_.denominator - (small_.numerator % small_.denominator < 0 ? 1 : 0);
  const Rational cut = numerator(large_->value) / denominator(large_->value);
  return narrowed({cut > large_->value ? cut - 1 : cut});
}

int Number::whole_digits() const {
  const Rational size = abs(widened().value);
  const auto guess = static_cast<int>(numerator(size).str().size() - denominator(size).str().size());
  return *this * sign() < power_of_ten(guess) ? guess : guess + 1;
}

double Number::approximately() const {
  if (!large_ && small_.denominator == 1) return static_cast<double>(small_.numerator);
  return widened().value.convert_to<double>();
}

std::string Number::text() const {
  const Rational value = widened().value;
  const std::optional<int> places = decimals();
  if (!places) return value.str();
  std::string digits = fmt::format("{:0>{}}", (abs(value) * ten_to(*places)).str(), *places + 1);
  if (*places > 0) digits.insert(digits.size() - static_cast<std::size_t>(*places), ".");
  return sign() < 0 ? "-" + digits : digits;
}

}  // namespace bdpo2::pddl
