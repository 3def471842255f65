#pragma once

#include <cstdint>
#include <limits>

namespace bdpo2 {

// An exact number in lowest terms, with 64 bits above the line and 64 below. Arithmetic never rounds or
// throws: a result that does not fit is `lost`, a division by zero is `undefined`, and both spread.
class Fraction {
 public:
  constexpr Fraction(std::int64_t whole = 0) : numerator_(whole) {}
  // The parts must be those of another Fraction.
  static constexpr Fraction of_parts(std::int64_t numerator, std::int64_t denominator) {
    Fraction result(numerator);
    result.denominator_ = denominator;
    return result;
  }
  static constexpr Fraction undefined() { return of_parts(kUndefinedNumerator, 0); }
  static constexpr Fraction lost() { return of_parts(0, 0); }

  // The nearest multiple of 1/grid, or lost.
  static Fraction nearest(long double value, std::int64_t grid);

  // No number has this numerator, so a whole number or its absence fits one word.
  static constexpr std::int64_t kUndefinedNumerator = std::numeric_limits<std::int64_t>::min();

  std::int64_t numerator() const { return numerator_; }
  std::int64_t denominator() const { return denominator_; }
  bool is_number() const { return denominator_ != 0; }
  bool is_whole() const { return denominator_ == 1; }
  bool is_undefined() const { return numerator_ == kUndefinedNumerator; }
  bool is_lost() const { return *this == lost(); }

  // These are all false for what is not a number.
  bool is_positive() const { return numerator_ > 0; }
  bool is_negative() const { return numerator_ < 0 && is_number(); }
  bool is_zero() const { return numerator_ == 0 && is_number(); }

  // NaN for what is not a number.
  double approximate() const {
    return is_whole() ? static_cast<double>(numerator_) : approximate_in_general();
  }
  // Of a number.
  long double estimate() const {
    return static_cast<long double>(numerator_) / static_cast<long double>(denominator_);
  }
  std::int64_t floor() const;
  Fraction magnitude() const { return is_negative() ? -*this : *this; }

  bool operator==(const Fraction&) const = default;
  // False unless both are numbers.
  friend bool operator<=(Fraction left, Fraction right);

  friend Fraction operator+(Fraction left, Fraction right) {
    std::int64_t sum = 0;
    const bool is_easy = left.is_whole() && right.is_whole() &&
                         !__builtin_add_overflow(left.numerator_, right.numerator_, &sum);
    return is_easy && sum != kUndefinedNumerator ? sum : add_in_general(left, right);
  }
  friend Fraction operator*(Fraction left, Fraction right) {
    std::int64_t product = 0;
    const bool is_easy = left.is_whole() && right.is_whole() &&
                         !__builtin_mul_overflow(left.numerator_, right.numerator_, &product);
    return is_easy && product != kUndefinedNumerator ? product : multiply_in_general(left, right);
  }
  Fraction operator-() const { return is_number() ? of_parts(-numerator_, denominator_) : *this; }
  friend Fraction operator-(Fraction left, Fraction right) { return left + -right; }
  friend Fraction operator/(Fraction left, Fraction right) { return left * right.reciprocal(); }

 private:
  static Fraction add_in_general(Fraction left, Fraction right);
  static Fraction multiply_in_general(Fraction left, Fraction right);
  Fraction reciprocal() const;
  double approximate_in_general() const;

  std::int64_t numerator_;
  std::int64_t denominator_ = 1;
};

// The least multiple of `scale`, a whole number, that gives a whole number when multiplied by `value`.
Fraction scale_for(Fraction value, Fraction scale);

}  // namespace bdpo2
