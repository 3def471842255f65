#include "bdpo2/partial_order.h"

#include <algorithm>
#include <array>

#include "api/internals.h"
#include "api/plan_cost.h"
#include "api/timeline.h"
#include "deorder/deorder.h"
#include "pddl/gains.h"
#include "pddl/plans/itemised_plan.h"
#include "pddl/validation/validator.h"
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

// `steps` has no blocks, so each of its orderings points forwards.
void add_schedule(const BlockPlan& steps, const Plan& plan, PartialOrder& order) {
  const pddl::LiftedTask& task = Internals::lifted(plan.task());
  const std::vector<pddl::ItemisedStep> items = pddl::itemise(task, Internals::lifted(plan));
  // Quotients by many different numbers could add up to a fraction of any length.
  const pddl::Number unit = pddl::Number::power_of_ten(-task.cost_decimals);
  std::vector<pddl::Number> durations;
  durations.reserve(items.size());
  for (const pddl::ItemisedStep& item : items)
    durations.push_back(std::max<pddl::Number>(item.cost / unit, 0).ceiling() * unit);
  std::vector<Ordering> orderings = steps.orderings;
  std::ranges::sort(orderings, {}, &Ordering::after);
  std::vector<pddl::Number> starts(items.size());
  std::vector<pddl::Number> tails(items.size());  // What must follow the step's end.
  for (const auto [before, after] : orderings)
    starts[after] = std::max(starts[after], starts[before] + durations[before]);
  for (auto each = orderings.rbegin(); each != orderings.rend(); ++each)
    tails[each->before] = std::max(tails[each->before], tails[each->after] + durations[each->after]);
  pddl::Number makespan;
  for (std::size_t step = 0; step < items.size(); ++step)
    makespan = std::max(makespan, starts[step] + durations[step]);
  const auto cost = [&](const pddl::Number& number) { return plan_cost(number, task.cost_decimals); };
  for (std::size_t step = 0; step < items.size(); ++step) {
    order.schedule.push_back({cost(starts[step]), cost(durations[step]),
                              cost(makespan - starts[step] - durations[step] - tails[step])});
  }
  order.makespan = cost(makespan);
}

// The order of steps does not depend on what they gain.
Grounding ground_own_steps(const pddl::LiftedTask& task, const pddl::LiftedPlan& plan) {
  GroundingOptions options;
  options.scope = GroundingScope::plan;
  try {
    if (!task.may_gain || !pddl::validate(task, plan).has_gains) return ground(task, plan, options).value();
  } catch (const GainFound&) {
    // A step may gain in other states.
  }
  return ground(pddl::without_gains(task), plan, options).value();
}

}  // namespace

PartialOrder deorder(const Plan& plan, Deordering mode, const std::stop_token& stop) {
  if (plan.task().is_timed()) {
    const Plan spaced = with_gaps_mended(plan, {});
    validated_cost(spaced);
    return api::timed_order_of(spaced, true);
  }
  validated_cost(plan);
  const pddl::LiftedTask& task = Internals::lifted(plan.task());
  const Grounding grounding = ground_own_steps(task, Internals::lifted(plan));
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
  // Blocks that are not ordered still cannot run at once.
  if (order.blocks.empty()) {
    add_schedule(deordered, plan, order);
  } else {
    add_schedule(deorder_plan(grounding.task, grounding.plan, Deordering::step), plan, order);
  }
  return order;
}

}  // namespace bdpo2
