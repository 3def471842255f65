#include "task/numbers/sum.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace bdpo2 {

bool Sum::is_lost() const {
  return constant.is_lost() || std::any_of(addends.begin(), addends.end(),
                                           [](const Addend& each) { return each.factor.is_lost(); });
}

Fraction Sum::factor_of(Quantity quantity) const {
  for (const Addend& addend : addends) {
    if (addend.quantity == quantity) return addend.factor;
  }
  return 0;
}

void Sum::add(const Sum& other, Fraction factor) {
  constant = constant + other.constant * factor;
  for (const Addend& addend : other.addends) {
    auto place = std::partition_point(addends.begin(), addends.end(),
                                      [&](const Addend& each) { return each.quantity < addend.quantity; });
    if (place == addends.end() || place->quantity != addend.quantity)
      place = addends.insert(place, {addend.quantity, 0});
    place->factor = place->factor + addend.factor * factor;
  }
}

Sum Sum::times(Fraction factor) const {
  Sum result{constant * factor, addends};
  for (Addend& addend : result.addends) addend.factor = addend.factor * factor;
  return result;
}

Sum Sum::in_whole_factors() const {
  Fraction scale = 1;
  std::int64_t divisor = 0;
  for (const Addend& addend : addends) {
    scale = scale_for(addend.factor, scale);
    if (addend.factor.is_number()) divisor = std::gcd(divisor, addend.factor.numerator());
  }
  if (divisor == 0) return *this;
  Sum result = times(scale / divisor);
  return result.is_lost() ? *this : result;
}

bool operator<(const Sum& left, const Sum& right) {
  const auto key = [](Quantity quantity, Fraction value) {
    return std::tuple(quantity, value.numerator(), value.denominator());
  };
  if (left.addends == right.addends) return key(0, left.constant) < key(0, right.constant);
  return std::lexicographical_compare(left.addends.begin(), left.addends.end(), right.addends.begin(),
                                      right.addends.end(), [&](const Addend& first, const Addend& second) {
                                        return key(first.quantity, first.factor) <
                                               key(second.quantity, second.factor);
                                      });
}

}  // namespace bdpo2
