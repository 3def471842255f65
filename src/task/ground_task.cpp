#include "task/ground_task.h"

#include "task/numbers/numbers.h"
#include "task/simulator.h"

namespace bdpo2 {

std::size_t GroundTask::bytes() const {
  return preconditions.bytes() + adds.bytes() + deletes.bytes() + costs.capacity() * sizeof(Cost) +
         effects.conditions.bytes() + effects.adds.bytes() + effects.deletes.bytes() + axioms.bodies.bytes() +
         axioms.negated_bodies.bytes() + (numbers ? numbers->bytes() : 0);
}

// A step whose cost cannot be worked out is one that Simulator::apply refuses.
Cost GroundTask::varying_cost(StateView state, ActionId action) const {
  if (!numbers->has_step_cost(action)) return costs[action];
  return numbers->step_cost(state, action).value_or(costs[action]);
}

Cost GroundTask::cost_from(StateView start, std::span<const ActionId> steps) const {
  Cost total = 0;
  if (!costs_vary) {
    for (const ActionId action : steps) total += costs[action];
    return total;
  }
  Simulator simulator(*this);
  State state(start.begin(), start.end());
  for (const ActionId action : steps) {
    total = std::min(total + varying_cost(state, action), kInfiniteCost);
    simulator.apply(state, action);
  }
  return total;
}

}  // namespace bdpo2
