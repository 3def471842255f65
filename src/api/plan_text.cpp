// A solution in each of the formats that we write.
#include <fmt/format.h>

#include "api/internals.h"
#include "api/plan_cost.h"
#include "bdpo2/optimise.h"
#include "pddl/plans/itemised_plan.h"
#include "pddl/plans/json_plan.h"

namespace bdpo2 {
namespace {

// One step a line, so that a message about a step can name its line.
std::string as_json(const pddl::LiftedTask& task, const pddl::LiftedPlan& plan, const PlanCost& cost) {
  std::string steps;
  for (const pddl::ItemisedStep& step : pddl::itemise(task, plan)) {
    steps += steps.empty() ? "\n    " : ",\n    ";
    steps += pddl::format_json_step(step, plan_cost(step.cost, cost.decimals).text());
  }
  return fmt::format("{{\n  \"cost\": {},\n  \"steps\": [{}\n  ]\n}}\n", cost.text(), steps);
}

}  // namespace

std::string Solution::text(PlanFormat format) const {
  const pddl::LiftedTask& task = Internals::lifted(plan.task());
  if (format == PlanFormat::json) return as_json(task, Internals::lifted(plan), cost);
  return pddl::format_plan(task, Internals::lifted(plan)) +
         fmt::format("; cost = {} ({} cost)\n", cost.text(), task.has_metric ? "general" : "unit");
}

}  // namespace bdpo2
