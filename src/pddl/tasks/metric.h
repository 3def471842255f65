#pragma once

#include <map>
#include <vector>

#include "pddl/lifted_task.h"
#include "pddl/tasks/syntax.h"

namespace bdpo2::pddl {

struct Metric {
  Expression quantity;
  bool maximised = false;
  Expr place;
};

// What it costs to add one to a function, by its arguments.
using Weights = std::map<FunctionId, std::map<std::vector<ObjectId>, Number>>;

// The weight in the metric of each function that `changes`. Throws Error (unsupported) unless the metric is
// linear in them. It enters the metric's scale into the task.
Weights weights_in(const Metric& metric, LiftedTask& task, const std::vector<bool>& changes);

}  // namespace bdpo2::pddl
