#include "pddl/number.h"

#include <fmt/format.h>

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <charconv>
#include <cmath>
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
  Integer numerator;
  Integer denominator;
};

bool is_number(std::string_view text) {
  return read_numeral(text).has_value();
}

Number::Number(std::int64_t whole) : small_{whole, 1} {
  if (whole < -kLargestWord) large_ = std::make_shared<const Large>(Large{whole, 1});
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
  const Number value = std::max(above, below) <= kWordDigits
                           ? reduced(digits(std::int64_t{0}), with_digits(std::int64_t{0}, numeral->divisor))
                           : reduced({digits(Integer()), with_digits(Integer(), numeral->divisor)});
  return value * power_of_ten(static_cast<int>(exponent));
}

Number Number::power_of_ten(int exponent) {
  if (exponent < 0) return Number(1) / power_of_ten(-exponent);
  if (exponent > kWordDigits) return reduced({ten_to(exponent), 1});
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

Number Number::reduced(Large value) {
  const Integer divisor = gcd(value.numerator, value.denominator) * value.denominator.sign();
  value.numerator /= divisor;
  value.denominator /= divisor;
  const Integer larger = std::max(abs(value.numerator), value.denominator);
  Number result;
  if (larger <= kLargestWord) {
    result.small_ = {value.numerator.convert_to<std::int64_t>(),
                     value.denominator.convert_to<std::int64_t>()};
    return result;
  }
  static const Integer limit = ten_to(kMaxNumberDigits);
  if (larger >= limit) {
    throw Error(Error::Kind::bad_input,
                fmt::format("the task's arithmetic passes the limit of {} digits", kMaxNumberDigits));
  }
  result.large_ = std::make_shared<const Large>(std::move(value));
  return result;
}

Number::Large Number::widened() const {
  return large_ ? *large_ : Large{small_.numerator, small_.denominator};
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
  const Large a = widened();
  const Large b = other.widened();
  return reduced({a.numerator * b.denominator + b.numerator * a.denominator, a.denominator * b.denominator});
}

Number Number::operator*(const Number& other) const {
  Fraction product;
  if (!large_ && !other.large_ &&
      multiply_words(small_.numerator, other.small_.numerator, product.numerator) &&
      multiply_words(small_.denominator, other.small_.denominator, product.denominator)) {
    return reduced(product.numerator, product.denominator);
  }
  const Large a = widened();
  const Large b = other.widened();
  return reduced({a.numerator * b.numerator, a.denominator * b.denominator});
}

Number Number::operator/(const Number& other) const {
  if (!other.large_) return *this * reduced(other.small_.denominator, other.small_.numerator);
  return *this * reduced({other.large_->denominator, other.large_->numerator});
}

std::strong_ordering Number::operator<=>(const Number& other) const {
  std::int64_t left = 0;
  std::int64_t right = 0;
  if (!large_ && !other.large_ && multiply_words(small_.numerator, other.small_.denominator, left) &&
      multiply_words(other.small_.numerator, small_.denominator, right)) {
    return left <=> right;
  }
  const Large a = widened();
  const Large b = other.widened();
  return std::compare_three_way()((a.numerator * b.denominator).compare(b.numerator * a.denominator), 0);
}

int Number::sign() const {
  if (large_) return large_->numerator.sign();
  return small_.numerator < 0 ? -1 : small_.numerator > 0 ? 1 : 0;
}

Number Number::common_measure(const Number& other) const {
  std::int64_t denominator = 0;
  if (!large_ && !other.large_ &&
      multiply_words(small_.denominator / std::gcd(small_.denominator, other.small_.denominator),
                     other.small_.denominator, denominator)) {
    return reduced(std::gcd(small_.numerator, other.small_.numerator), denominator);
  }
  const Large a = widened();
  const Large b = other.widened();
  return reduced({gcd(a.numerator, b.numerator), lcm(a.denominator, b.denominator)});
}

std::optional<int> Number::decimals() const {
  Integer rest = widened().denominator;
  int twos = 0;
  int fives = 0;
  for (; rest % 2 == 0; rest /= 2) ++twos;
  for (; rest % 5 == 0; rest /= 5) ++fives;
  return rest == 1 ? std::optional(std::max(twos, fives)) : std::nullopt;
}

std::optional<std::int64_t> Number::rounded() const {
  if (!large_) {
    const std::int64_t rest = std::abs(small_.numerator % small_.denominator);
    return small_.numerator / small_.denominator + (rest >= small_.denominator - rest ? sign() : 0);
  }
  const Integer size = (2 * abs(large_->numerator) + large_->denominator) / (2 * large_->denominator);
  if (size > kLargestWord) return {};
  return sign() * size.convert_to<std::int64_t>();
}

double Number::approximately() const {
  if (!large_) return static_cast<double>(small_.numerator) / static_cast<double>(small_.denominator);
  // Either part alone may be too large for a double.
  const auto excess = [](const Integer& part) { return std::max(0, static_cast<int>(msb(part)) - 62); };
  const Integer size = abs(large_->numerator);
  const int above = excess(size);
  const int below = excess(large_->denominator);
  const auto word = [](const Integer& part) { return static_cast<double>(part.convert_to<std::int64_t>()); };
  return sign() * std::ldexp(word(size >> above) / word(large_->denominator >> below), above - below);
}

std::string Number::text() const {
  const Large value = widened();
  const std::optional<int> places = decimals();
  if (!places) return value.numerator.str() + "/" + value.denominator.str();
  std::string digits =
      fmt::format("{:0>{}}", (abs(value.numerator) * ten_to(*places) / value.denominator).str(), *places + 1);
  if (*places > 0) digits.insert(digits.size() - static_cast<std::size_t>(*places), ".");
  return sign() < 0 ? "-" + digits : digits;
}

}  // namespace bdpo2::pddl
