#pragma once

#include <utility>
#include <vector>

#include "task/grounding/draft.h"
#include "task/grounding/forgotten_values.h"
#include "task/grounding/number_table.h"

namespace bdpo2::grounding {

// Grounds the comparisons and numeric effects of a draft. Whatever would make a step invalid, an amount with
// no value or two effects that clash, becomes part of its precondition.
class NumericInstantiator {
 public:
  NumericInstantiator(const pddl::LiftedTask& task, NumberTable& table, Formulas& formulas,
                      ForgottenValues& forgotten, int cost_decimals)
      : task_(task),
        table_(table),
        formulas_(formulas),
        forgotten_(forgotten),
        cost_decimals_(cost_decimals) {}

  // For a comparison with these arguments. A comparison for which `formulas` has no atom left counts as true,
  // so the draft must then be made again with more.
  Formula ground(const pddl::Condition& literal, Tuple arguments);

  void start_action();
  void add_update(Formula condition, const pddl::NumericEffect& effect, Tuple binding);
  // Returns the cost if it is the same in every state. Otherwise it becomes an update, and this returns 0.
  pddl::Number add_cost(Formula condition, const pddl::Expression& cost, Tuple binding);
  bool has_varying_cost() const { return !costs_.empty(); }

  // What the effects add to the precondition.
  const std::vector<Formula>& requirements();
  void finish_action(const pddl::Number& fixed_cost, Rows<DraftUpdate>& rows);

 private:
  struct Pending {
    Formula condition;
    Update update;
  };

  Formula fitting(Literal literal) const { return formulas_.is_literal(literal) ? literal : kTrue; }
  Formula bound(const pddl::Condition& literal, const Sum& sum, bool strict);
  void require(Formula condition, Formula consequence);
  Sum in_units(Sum cost) const {
    return in_cost_units(std::move(cost), cost_decimals_, !table_.numbers().is_rounded);
  }

  const pddl::LiftedTask& task_;
  NumberTable& table_;
  Formulas& formulas_;
  ForgottenValues& forgotten_;
  int cost_decimals_;
  std::vector<Pending> updates_;
  std::vector<Pending> costs_;
  std::vector<Formula> requirements_;
};

}  // namespace bdpo2::grounding
