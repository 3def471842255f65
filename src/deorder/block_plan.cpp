#include "deorder/block_plan.h"

#include <utility>

#include "deorder/block_tree.h"

namespace bdpo2 {

std::vector<Step> steps_of(const BlockPlan& plan, Node node) {
  return flatten(plan, node);
}

std::vector<Step> linearise(const BlockPlan& plan) {
  return {plan.unit_steps.items().begin(), plan.unit_steps.items().end()};
}

std::vector<Step> linearise(const BlockPlan& plan, Random& random) {
  std::vector<std::uint32_t> waiting(plan.node_count());
  for (const Ordering& ordering : plan.orderings) ++waiting[ordering.after];
  const auto successors = Rows<Node>::grouped(plan.node_count(), [&](auto emit) {
    for (const Ordering& ordering : plan.orderings) emit(ordering.before, ordering.after);
  });

  std::vector<Node> pending;  // The next node is last.
  std::vector<Node> ready;
  std::vector<Node> shuffled;
  const auto schedule = [&](std::span<const Node> siblings) {
    for (const Node node : siblings) {
      if (waiting[node] == 0) ready.push_back(node);
    }
    shuffled.clear();
    while (!ready.empty()) {
      std::swap(ready[random.below(ready.size())], ready.back());
      shuffled.push_back(ready.back());
      ready.pop_back();
      for (const Node next : successors[shuffled.back()]) {
        if (--waiting[next] == 0) ready.push_back(next);
      }
    }
    pending.insert(pending.end(), shuffled.rbegin(), shuffled.rend());
  };

  std::vector<Step> steps;
  schedule(plan.unit_nodes);
  while (!pending.empty()) {
    const Node node = pending.back();
    pending.pop_back();
    if (plan.is_step(node)) {
      steps.push_back(node);
    } else {
      schedule(plan.children_of(node));
    }
  }
  return steps;
}

GroundPlan actions_of(const BlockPlan& plan, std::span<const Step> steps) {
  GroundPlan actions;
  actions.reserve(steps.size());
  for (const Step step : steps) actions.push_back(plan.actions[step]);
  return actions;
}

}  // namespace bdpo2
