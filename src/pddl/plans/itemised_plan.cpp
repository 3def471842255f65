#include "pddl/plans/itemised_plan.h"

#include "pddl/text.h"
#include "pddl/validation/replay.h"

namespace bdpo2::pddl {

std::vector<ItemisedStep> itemise(const LiftedTask& task, const LiftedPlan& plan) {
  std::vector<ItemisedStep> items;
  items.reserve(plan.size());
  Replay replay(task);
  for (const PlanStep& step : plan) {
    ItemisedStep& item = items.emplace_back();
    const Number amount = replay.apply(step).amount;
    item.cost = task.has_metric ? amount : 1;
    if (task.from_sas) {
      std::string_view name = trim(task.schemas[step.schema].name);
      item.action = take_word(name);
      while (!name.empty()) item.arguments.push_back(take_word(name));
    } else {
      item.action = task.schemas_as_written[step.schema];
      for (const ObjectId object : step.arguments)
        item.arguments.emplace_back(task.objects_as_written[object]);
    }
  }
  return items;
}

}  // namespace bdpo2::pddl
