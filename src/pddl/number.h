#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace bdpo2::pddl {

// Whether `text` has the form of "12", "-0.5", ".5", "5.", "1e3" or "5/2".
bool is_number(std::string_view text);

// An exact fraction. It is two machine words while they suffice, so nothing overflows; arithmetic throws
// Error (bad_input) once a numerator or denominator passes kMaxNumberDigits.
class Number {
 public:
  Number(std::int64_t whole = 0);

  // Nothing if `text` is no number, or has too many digits.
  static std::optional<Number> parse(std::string_view text);
  static Number power_of_ten(int exponent);

  Number operator-() const { return *this * -1; }
  Number operator+(const Number& other) const;
  Number operator-(const Number& other) const { return *this + -other; }
  Number operator*(const Number& other) const;
  // `other` must not be zero.
  Number operator/(const Number& other) const;
  bool operator==(const Number& other) const { return std::is_eq(*this <=> other); }
  std::strong_ordering operator<=>(const Number& other) const;

  int sign() const;
  // The greatest number of which both are whole multiples.
  Number common_measure(const Number& other) const;
  // How many decimals it takes to write it; nothing for a number such as 1/3.
  std::optional<int> decimals() const;
  Number floor() const;
  Number ceiling() const { return -(-*this).floor(); }
  Number nearest_whole() const { return (*this + Number(1) / 2).floor(); }
  // How many digits stand before the point: 2 for -12.5, and -1 for 0.02. It must not be zero.
  int whole_digits() const;
  double approximately() const;
  // "2.5", or "1/3" where decimals cannot say it.
  std::string text() const;

  // In lowest terms, with a positive denominator.
  struct Fraction {
    std::int64_t numerator = 0;
    std::int64_t denominator = 1;
  };
  // Nothing if either part takes more than a machine word.
  std::optional<Fraction> fraction() const { return large_ ? std::nullopt : std::optional(small_); }

 private:
  struct Large;

  static Number reduced(std::int64_t numerator, std::int64_t denominator);
  static Number narrowed(Large value);
  Large widened() const;

  Fraction small_;
  std::shared_ptr<const Large> large_;  // Only for a value that `small_` cannot hold.
};

}  // namespace bdpo2::pddl
