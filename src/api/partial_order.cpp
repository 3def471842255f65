#include "bdpo2/partial_order.h"

#include <algorithm>

#include "api/internals.h"
#include "deorder/deorder.h"
#include "task/grounder.h"

namespace bdpo2 {
namespace {

std::string describe(const Reason& reason, const Grounding& grounding, const pddl::LiftedTask& task) {
  switch (reason.kind) {
    case ReasonKind::producer_consumer:
      return "PC " + grounding.fact_name(task, reason.fact);
    case ReasonKind::consumer_deleter:
      return "CD " + grounding.fact_name(task, reason.fact);
    case ReasonKind::deleter_producer:
      return "DP " + grounding.fact_name(task, reason.fact);
    case ReasonKind::threat_protection:
      return "TP " + grounding.fact_name(task, reason.fact);
    case ReasonKind::input_order:
      break;
  }
  return "input order";
}

// Since blocks stay together, any step of a block can stand for it. Its first and last read best.
Step first_step(const BlockPlan& plan, Node node) {
  while (!plan.is_step(node)) node = plan.children_of(node).front();
  return node;
}

Step last_step(const BlockPlan& plan, Node node) {
  while (!plan.is_step(node)) node = plan.children_of(node).back();
  return node;
}

}  // namespace

PartialOrder deorder(const Plan& plan, Deordering mode, const std::stop_token& stop) {
  validated_cost(plan);
  const pddl::LiftedTask& task = Internals::lifted(plan.task());
  GroundingOptions grounding_options;
  grounding_options.scope = GroundingScope::plan;
  const Grounding grounding = ground(task, Internals::lifted(plan), grounding_options).value();
  DeorderLimits limits;
  limits.stop = stop;
  const BlockPlan deordered = deorder_plan(grounding.task, grounding.plan, mode, limits);

  PartialOrder order{plan.steps(), {}, {}, deordered.flex};
  for (std::size_t block = 0; block < deordered.block_children.size(); ++block) {
    std::vector<Step> steps = steps_of(deordered, deordered.node_of_block(block));
    std::sort(steps.begin(), steps.end());
    order.blocks.emplace_back(steps.begin(), steps.end());
  }
  for (std::size_t index = 0; index < deordered.orderings.size(); ++index) {
    const Ordering& ordering = deordered.orderings[index];
    order.orderings.push_back(
        {last_step(deordered, ordering.before), first_step(deordered, ordering.after), {}});
    for (const Reason& reason : deordered.reasons[index]) {
      order.orderings.back().reasons.push_back(describe(reason, grounding, task));
    }
  }
  return order;
}

}  // namespace bdpo2
