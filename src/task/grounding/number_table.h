// The fluents of a draft, and the sums, comparisons and updates over them. A function value that no reachable
// action changes is a constant here.
#pragma once

#include <map>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "task/grounding/database.h"
#include "task/grounding/formulas.h"
#include "task/grounding/rounding.h"
#include "task/numbers/numbers.h"

namespace bdpo2::grounding {

class NumberTable {
 public:
  using Name = std::pair<pddl::FunctionId, std::vector<pddl::ObjectId>>;

  NumberTable(const pddl::LiftedTask& task, AtomId first_atom, Precision precision)
      : task_(task), first_atom_(first_atom), is_lenient_(precision.is_lenient) {
    numbers_.grid = precision.grid;
    numbers_.is_rounded = precision.grid != 0 || !task.costs_are_exact;
  }

  // All fluents must be declared before the first sum is made.
  void declare_target(const pddl::NumericEffect& effect, Tuple binding);
  std::optional<Fluent> find(const pddl::Expression& function, Tuple binding) const;
  Sum sum_of(const pddl::Expression& expression, Tuple binding);

  // Each comparison is an atom, after those of the predicates. These give kTrue or kFalse for a constant.
  Literal at_least_zero(const Sum& sum, bool strict);
  Literal has_value(const Sum& sum) { return at_least_zero(sum.times(0), false); }
  bool may_lack_value(const Sum& sum) const;
  Comparison comparison_of(Literal literal) const;
  AtomId first_atom() const { return first_atom_; }

  std::uint32_t add_update(Update update);
  const Update& update(std::uint32_t index) const { return updates_[index]; }
  void forget_updates() { updates_.clear(); }

  // It has fluents, products and comparisons only.
  const Numbers& numbers() const { return numbers_; }
  const std::vector<Fraction>& values() const { return values_; }
  const Name& name_of(Fluent fluent) const { return names_[fluent]; }

 private:
  static Name name_of(const pddl::Expression& function, Tuple binding);
  Fraction initial_value(const Name& name) const;
  Sum multiply(Product product);
  Sum rounded_multiple(Sum sum, Fraction factor) const;
  Sum tidied(Sum sum) const;

  const pddl::LiftedTask& task_;
  AtomId first_atom_;
  bool is_lenient_;
  Numbers numbers_;
  std::vector<Name> names_;
  std::vector<Fraction> values_;
  std::vector<bool> may_lack_value_;  // By quantity.
  std::vector<Update> updates_;
  std::map<Name, Fluent> fluents_;
  std::map<std::tuple<Sum, Sum, bool>, Quantity> products_;
  std::map<std::pair<Sum, bool>, AtomId> atoms_;
};

}  // namespace bdpo2::grounding
