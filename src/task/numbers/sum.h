#pragma once

#include <cstdint>
#include <vector>

#include "task/numbers/fraction.h"

namespace bdpo2 {

// A number that actions change.
using Fluent = std::uint32_t;
// A fluent or, numbered after the fluents, a Product.
using Quantity = std::uint32_t;

struct Addend {
  Quantity quantity = 0;
  Fraction factor;

  bool operator==(const Addend&) const = default;
};

// A linear expression. An addend with the factor 0 still makes it undefined where its quantity is.
struct Sum {
  Fraction constant;
  std::vector<Addend> addends = {};  // Sorted by quantity, each at most once.

  static Sum of(Quantity quantity) { return {0, {{quantity, 1}}}; }

  bool is_constant() const { return addends.empty(); }
  bool is_lost() const;
  Fraction factor_of(Quantity quantity) const;

  void add(const Sum& other, Fraction factor = 1);
  Sum times(Fraction factor) const;
  // A positive multiple whose factors are whole and have no common divisor, if that fits.
  Sum in_whole_factors() const;

  bool operator==(const Sum&) const = default;
};

// An order for maps; it says nothing about size.
bool operator<(const Sum& left, const Sum& right);

}  // namespace bdpo2
