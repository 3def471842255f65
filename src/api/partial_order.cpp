#include "bdpo2/partial_order.h"

#include <algorithm>
#include <array>

#include "api/internals.h"
#include "deorder/deorder.h"
#include "task/grounder.h"
#include "task/numbers/uses.h"

namespace bdpo2 {
namespace {

std::string describe(const Reason& reason, const Footprints& footprints, const Grounding& grounding,
                     const pddl::LiftedTask& task) {
  if (reason.kind == ReasonKind::input_order) return "input order";
  // In the order of ReasonKind.
  constexpr std::array kPrefixes{"PC ", "CD ", "DP ", "TP "};
  if (const Fact first = grounding.task.fact_count; reason.fact >= first)
    return "NF " + grounding.fluent_names[footprints.numbers->fluent_of_fact[reason.fact - first]];
  return kPrefixes[static_cast<std::size_t>(reason.kind)] + grounding.fact_name(task, reason.fact);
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
  const BlockPlan deordered = deorder_plan(grounding.task, grounding.plan, mode, stop);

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
      order.orderings.back().reasons.push_back(describe(reason, deordered.footprints, grounding, task));
    }
  }
  return order;
}

}  // namespace bdpo2
