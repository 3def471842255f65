#include "task/numbers/fraction.h"

#include <cmath>
#include <numeric>

namespace bdpo2 {
namespace {

__extension__ using Wide = __int128;

Fraction narrowed(Wide numerator, Wide denominator) {
  constexpr Wide kLargest = std::numeric_limits<std::int64_t>::max();
  if (numerator > kLargest || numerator < -kLargest || denominator > kLargest) return Fraction::lost();
  return Fraction::of_parts(static_cast<std::int64_t>(numerator), static_cast<std::int64_t>(denominator));
}

// Whatever a lost number was, its sum or product with an undefined one is undefined.
Fraction worse_of(Fraction left, Fraction right) {
  return left.is_undefined() || right.is_undefined() ? Fraction::undefined() : Fraction::lost();
}

}  // namespace

Fraction Fraction::nearest(long double value, std::int64_t grid) {
  const long double steps = value * static_cast<long double>(grid);
  return std::abs(steps) < 0x1p62L ? Fraction(std::llround(steps)) / grid : lost();
}

double Fraction::approximate_in_general() const {
  if (!is_number()) return std::numeric_limits<double>::quiet_NaN();
  return static_cast<double>(numerator_) / static_cast<double>(denominator_);
}

std::int64_t Fraction::floor() const {
  return numerator_ / denominator_ - (numerator_ % denominator_ < 0 ? 1 : 0);
}

bool operator<=(Fraction left, Fraction right) {
  return left.is_number() && right.is_number() &&
         Wide{left.numerator_} * right.denominator_ <= Wide{right.numerator_} * left.denominator_;
}

// Only a divisor that the denominators share can be left in the sum (Knuth, section 4.5.1).
Fraction Fraction::add_in_general(Fraction left, Fraction right) {
  if (!left.is_number() || !right.is_number()) return worse_of(left, right);
  const std::int64_t shared = std::gcd(left.denominator_, right.denominator_);
  const Wide sum = Wide{left.numerator_} * (right.denominator_ / shared) +
                   Wide{right.numerator_} * (left.denominator_ / shared);
  if (shared == 1) return narrowed(sum, Wide{left.denominator_} * right.denominator_);
  const std::int64_t divisor = std::gcd(static_cast<std::int64_t>(sum % shared), shared);
  return narrowed(sum / divisor, Wide{left.denominator_ / shared} * (right.denominator_ / divisor));
}

Fraction Fraction::multiply_in_general(Fraction left, Fraction right) {
  if (!left.is_number() || !right.is_number()) return worse_of(left, right);
  const std::int64_t first = std::gcd(left.numerator_, right.denominator_);
  const std::int64_t second = std::gcd(right.numerator_, left.denominator_);
  return narrowed(Wide{left.numerator_ / first} * (right.numerator_ / second),
                  Wide{left.denominator_ / second} * (right.denominator_ / first));
}

Fraction Fraction::reciprocal() const {
  if (!is_number()) return *this;
  if (numerator_ == 0) return undefined();
  return numerator_ > 0 ? of_parts(denominator_, numerator_) : of_parts(-denominator_, -numerator_);
}

Fraction scale_for(Fraction value, Fraction scale) {
  if (!value.is_number() || !scale.is_number()) return Fraction::lost();
  return scale * (value.denominator() / std::gcd(value.denominator(), scale.numerator()));
}

}  // namespace bdpo2
