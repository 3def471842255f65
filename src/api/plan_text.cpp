// A solution in each of the formats that we write.
#include <fmt/format.h>

#include "api/internals.h"
#include "api/plan_cost.h"
#include "bdpo2/optimise.h"
#include "pddl/plans/itemised_plan.h"
#include "pddl/plans/json_plan.h"
#include "pddl/plans/timed_plan.h"

namespace bdpo2 {
namespace {

// One step a line, so that a message about a step can name its line.
std::string as_json(const std::vector<pddl::ItemisedStep>& items, const PlanCost& cost) {
  std::string steps;
  for (const pddl::ItemisedStep& step : items) {
    steps += steps.empty() ? "\n    " : ",\n    ";
    steps +=
        pddl::format_json_step(step, [](const pddl::Number& number) { return plan_cost(number, 0).text(); });
  }
  return fmt::format("{{\n  \"cost\": {},\n  \"steps\": [{}\n  ]\n}}\n", cost.text(), steps);
}

}  // namespace

std::string Solution::text(PlanFormat format) const {
  if (const pddl::TimedTask* timed = Internals::timed(plan.task())) {
    if (format == PlanFormat::json) return as_json(pddl::itemise(*timed, Internals::timed(plan)), cost);
    return pddl::format_plan(*timed, Internals::timed(plan)) +
           fmt::format("; cost = {} ({})\n", cost.text(),
                       timed->costs_makespan() ? "makespan" : "general cost");
  }
  const pddl::LiftedTask& task = Internals::lifted(plan.task());
  if (format == PlanFormat::json) return as_json(pddl::itemise(task, Internals::lifted(plan)), cost);
  return pddl::format_plan(task, Internals::lifted(plan)) +
         fmt::format("; cost = {} ({} cost)\n", cost.text(), task.has_metric ? "general" : "unit");
}

}  // namespace bdpo2
