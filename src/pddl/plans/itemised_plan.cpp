#include "pddl/plans/itemised_plan.h"

#include <utility>

#include "pddl/text.h"
#include "pddl/timed/timed_validator.h"
#include "pddl/validation/replay.h"

namespace bdpo2::pddl {
namespace {

ItemisedStep item_for(const LiftedTask& task, const PlanStep& step, Number cost) {
  ItemisedStep item{{}, {}, std::move(cost)};
  if (task.from_sas) {
    std::string_view name = trim(task.schemas[step.schema].name);
    item.action = take_word(name);
    while (!name.empty()) item.arguments.push_back(take_word(name));
  } else {
    item.action = task.schemas_as_written[step.schema];
    for (const ObjectId object : step.arguments) item.arguments.emplace_back(task.objects_as_written[object]);
  }
  return item;
}

}  // namespace

std::vector<ItemisedStep> itemise(const LiftedTask& task, const LiftedPlan& plan) {
  std::vector<ItemisedStep> items;
  items.reserve(plan.size());
  Replay replay(task);
  for (const PlanStep& step : plan) {
    const Number amount = replay.apply(step).amount;
    items.push_back(item_for(task, step, task.has_metric ? amount : 1));
  }
  return items;
}

std::vector<ItemisedStep> itemise(const TimedTask& task, const TimedPlan& plan) {
  const std::vector<Number> shares = validate(task, plan).step_costs;
  std::vector<ItemisedStep> items;
  for (std::size_t index = 0; index < shares.size(); ++index) {
    const Number cost = shares[index] + task.time_weight * plan.times[index].duration.value_or(0);
    items.emplace_back(item_for(task.points, plan.steps[index], cost)).time = plan.times[index];
  }
  return items;
}

}  // namespace bdpo2::pddl
