#pragma once

#include "bdpo2/task.h"
#include "pddl/number.h"
#include "support/cost.h"

namespace bdpo2 {

PlanCost plan_cost(const pddl::Number& exact, int decimals);
pddl::Number exact_value(const PlanCost& cost);

}  // namespace bdpo2
