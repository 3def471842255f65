#pragma once

#include <optional>
#include <span>
#include <vector>

#include "task/numbers/numbers.h"

namespace bdpo2 {

// The product as a sum, if it is linear.
std::optional<Sum> as_sum(const Product& product);

// Rewrites sums over the quantities of `source` as sums over those of a smaller task, which keeps some of the
// fluents and takes the others as constants. It gives `target` its fluents, and the products that come up.
class Projection {
 public:
  // `kept` is sorted. `values` is by fluent of `source`, and must outlive this.
  Projection(const Numbers& source, std::span<const Fluent> kept, std::span<const Fraction> values,
             Numbers& target);

  std::optional<Fluent> operator()(Fluent fluent) const;
  Sum operator()(const Sum& sum);
  // Whether the constants have made a number too large.
  bool has_lost_a_number() const { return has_lost_; }

 private:
  Fraction with_term(Fraction constant, Fraction factor, Fraction value) const;
  const Sum& image_of_product(std::size_t index);

  const Numbers& source_;
  std::span<const Fraction> values_;
  Numbers& target_;
  std::vector<std::optional<Fluent>> fluents_;
  std::vector<std::optional<Sum>> products_;
  bool has_lost_ = false;
};

}  // namespace bdpo2
