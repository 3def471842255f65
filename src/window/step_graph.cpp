#include "window/step_graph.h"

#include <algorithm>

#include "task/seen_facts.h"

namespace bdpo2 {

StepGraph::StepGraph(const GroundTask& task, std::span<const ActionId> plan)
    : StepOrder(footprints_of(task, plan)),
      plan_(plan),
      task_fact_count_(task.fact_count),
      // Checkpoints then take a few words a step, and replaying from one costs about as much as copying it.
      stride_(std::max<std::size_t>(32, task.initial.size() / 4)) {
  set_checkpoints(task);
  ticks_ = charge::kStepGraph() + charge::kStepGraphFact(footprints().fact_count) +
           charge::kStepGraphTouch(touch_count()) +
           charge::kStepGraphAxiom(task.settling_size() * plan_.size());
}

void StepGraph::set_checkpoints(const GroundTask& task) {
  Simulator simulator(task);
  facts_seen_ = facts_seen_in(task, plan_);
  State state = task.initial;
  State needed(footprints().initial.size());
  for (const Fact fact : footprints().goal) set_bit(needed, fact);
  for (Step step = 0;; ++step) {
    if (step % stride_ == 0) {
      states_.push_back(state);
      subgoals_.push_back(needed);
    }
    if (step == plan_.size()) return;
    simulator.apply(state, plan_[step]);
    regress(needed, footprints(), static_cast<Step>(plan_.size() - 1 - step));
  }
}

State StepGraph::state_before(Step step, Simulator& simulator) const {
  State state = states_[step / stride_];
  for (const ActionId action : plan_.first(step).last(step % stride_)) simulator.apply(state, action);
  return state;
}

std::vector<Fact> StepGraph::goal_before(std::span<const Step> steps, Step rest) const {
  const std::size_t steps_left = plan_.size() - rest;
  State needed = subgoals_[steps_left / stride_];
  for (auto step = static_cast<Step>(rest + steps_left % stride_); step-- > rest;) {
    regress(needed, footprints(), step);
  }
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) regress(needed, footprints(), *step);
  std::vector<Fact> facts;
  for_each_bit(needed, [&](Fact fact) { facts.push_back(fact); });
  facts.erase(std::lower_bound(facts.begin(), facts.end(), task_fact_count_), facts.end());
  return facts;
}

}  // namespace bdpo2
