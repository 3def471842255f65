#pragma once

#include <map>
#include <vector>

#include "pddl/decimal.h"
#include "pddl/lifted_task.h"
#include "pddl/tasks/syntax.h"

namespace bdpo2::pddl {

// Holds a task's numbers as written until all are known, since the finest of them fixes the unit of cost.
class CostReader {
 public:
  // Until `finish`, each cost term of the task holds such a ticket as its `constant`.
  Cost add_term(const Expr& amount);
  void set_value(FunctionId function, std::vector<ObjectId> arguments, const Expr& value);
  // Gives the cost terms and the functions they use their values, or removes the terms if there is no metric.
  void finish(LiftedTask& task);

 private:
  struct Number {
    Decimal value;
    Expr place;
  };
  using Values = std::map<std::vector<ObjectId>, Number>;

  void refuse_state_dependent_costs(const LiftedTask& task) const;
  int choose_decimals(const std::vector<bool>& is_cost_function) const;
  void convert(LiftedTask& task);
  void drop_costs(LiftedTask& task);

  std::vector<Number> terms_;  // The value is zero where the term is a function.
  std::vector<Values> values_;
};

}  // namespace bdpo2::pddl
