#include "task/numbers/projection.h"

#include <utility>

namespace bdpo2 {

std::optional<Sum> as_sum(const Product& product) {
  const Sum& left = product.left;
  const Sum& right = product.right;
  const Fraction factor = product.divides ? 1 / right.constant : right.constant;
  if (left.constant.is_undefined() || (right.is_constant() && factor.is_undefined()))
    return Sum{Fraction::undefined()};
  if (right.is_constant()) return left.times(factor);
  if (left.is_constant() && !product.divides) return right.times(left.constant);
  return std::nullopt;
}

Projection::Projection(const Numbers& source, std::span<const Fluent> kept, std::span<const Fraction> values,
                       Numbers& target)
    : source_(source),
      values_(values),
      target_(target),
      fluents_(source.fluent_count),
      products_(source.products.size()) {
  target.is_rounded = source.is_rounded;
  target.grid = source.grid;
  for (const Fluent fluent : kept) fluents_[fluent] = target.fluent_count++;
}

std::optional<Fluent> Projection::operator()(Fluent fluent) const {
  return fluent == kStepCost ? kStepCost : fluents_[fluent];
}

Sum Projection::operator()(const Sum& sum) {
  Sum result{sum.constant};
  for (const Addend& addend : sum.addends) {
    if (addend.quantity >= source_.fluent_count) {
      result.add(image_of_product(addend.quantity - source_.fluent_count), addend.factor);
    } else if (const std::optional<Fluent> fluent = fluents_[addend.quantity]) {
      result.addends.push_back({*fluent, addend.factor});
    } else {
      result.constant = with_term(result.constant, addend.factor, values_[addend.quantity]);
    }
  }
  if (result.constant.is_undefined()) return {Fraction::undefined()};
  has_lost_ = has_lost_ || result.is_lost();
  return result;
}

Fraction Projection::with_term(Fraction constant, Fraction factor, Fraction value) const {
  const Fraction exact = constant + factor * value;
  if (!exact.is_lost() || source_.grid == 0 || constant.is_lost()) return exact;
  const long double estimate = constant.estimate() + factor.estimate() * value.estimate();
  const Fraction on_grid = Fraction::nearest(estimate, source_.grid);
  // Only a cost, in its fine units, is too large for the grid.
  return on_grid.is_lost() ? Fraction::nearest(estimate, 1) : on_grid;
}

const Sum& Projection::image_of_product(std::size_t index) {
  std::optional<Sum>& image = products_[index];
  if (image) return *image;
  const Product& whole = source_.products[index];
  Product product{(*this)(whole.left), (*this)(whole.right), whole.divides};
  if (std::optional<Sum> linear = as_sum(product)) return image.emplace(std::move(*linear));
  target_.products.push_back(std::move(product));
  return image.emplace(Sum::of(static_cast<Quantity>(target_.fluent_count + target_.products.size() - 1)));
}

}  // namespace bdpo2
