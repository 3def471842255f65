#pragma once

#include "bdpo2/task.h"
#include "pddl/number.h"
#include "support/cost.h"

namespace bdpo2 {

PlanCost plan_cost(const pddl::Number& exact, int decimals);
PlanCost plan_time(const pddl::Number& exact);
pddl::Number exact_value(const PlanCost& cost);

}  // namespace bdpo2
