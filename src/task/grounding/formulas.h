#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "support/rows.h"
#include "task/grounding/effort.h"
#include "task/grounding/id_table.h"

namespace bdpo2::grounding {

// A ground condition in negation normal form. The literals come first: 2a for atom a and 2a + 1 for its
// negation. Atom 0 always holds. After them, conjunctions are even and disjunctions odd.
using Formula = std::uint32_t;
using Literal = Formula;
using AtomId = std::uint32_t;

constexpr Formula kTrue = 0;
constexpr Formula kFalse = 1;

constexpr Literal positive(AtomId atom) {
  return 2 * atom;
}
constexpr Literal negative(AtomId atom) {
  return 2 * atom + 1;
}
constexpr Literal opposite(Literal literal) {
  return literal ^ 1;
}
constexpr AtomId atom_of(Literal literal) {
  return literal / 2;
}
constexpr bool is_negative(Literal literal) {
  return literal % 2 == 1;
}

enum class Junction : std::uint8_t { all, any };

// The value that settles a junction as soon as one part has it.
constexpr Formula decisive(Junction junction) {
  return junction == Junction::all ? kFalse : kTrue;
}

// Holds each distinct compound formula once. Its parts are sorted, at least two, and not of its own kind.
class Formulas {
 public:
  explicit Formulas(std::size_t atom_count) : first_compound_(static_cast<Formula>(2 * atom_count)) {}

  std::size_t atom_count() const { return first_compound_ / 2; }
  Formula first_compound() const { return first_compound_; }
  Formula end() const { return first_compound_ + static_cast<Formula>(2 * parts_.size()); }

  bool is_literal(Formula formula) const { return formula < first_compound_; }
  bool is(Junction junction, Formula formula) const {
    return !is_literal(formula) && formula % 2 == static_cast<Formula>(junction);
  }
  // The spans are valid until the next `combine`, and `operands` may point at its argument.
  Tuple parts(Formula compound) const { return parts_[(compound - first_compound_) / 2]; }
  Tuple operands(Junction junction, const Formula& formula) const {
    if (is(junction, formula)) return parts(formula);
    return {&formula, formula == opposite(decisive(junction)) ? 0U : 1U};
  }
  Tuple conjuncts(const Formula& formula) const { return operands(Junction::all, formula); }

  // Flattens and sorts the formulas of `stack` from `first` on. False if they decide the junction.
  bool tidy(Junction junction, std::vector<Formula>& stack, std::size_t first) const;
  // Pops the formulas of `stack` from `first` on, and returns their junction.
  Formula combine(Junction junction, std::vector<Formula>& stack, std::size_t first);
  Formula combine(Junction junction, Formula first, Formula second);
  Formula negation(Formula formula);
  Formula implication(Formula condition, Formula consequence);

  struct Renaming {
    Formula operator()(Formula formula) const {
      return formula < first_compound
                 ? formula
                 : first_compound + 2 * rows[(formula - first_compound) / 2] + formula % 2;
    }

    Formula first_compound;
    std::vector<std::uint32_t> rows;
    bool is_identity;
  };
  // Adds the compounds of `others`, which is over the same atoms, and tells what they are called here.
  Renaming absorb(const Formulas& others, Effort& effort);

  std::size_t bytes() const { return parts_.bytes(); }

 private:
  std::uint32_t row_of(Tuple parts);

  Formula first_compound_;
  Rows<Formula> parts_;
  IdTable rows_;
};

}  // namespace bdpo2::grounding
