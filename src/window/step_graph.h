#pragma once

#include <span>
#include <vector>

#include "task/simulator.h"
#include "window/step_order.h"

namespace bdpo2 {

// The step-wise deordering of a plan, with checkpoints of its states. It takes time linear in the plan's
// length to build, and then answers in time linear in the stretch that is asked about.
class StepGraph : public StepOrder {
 public:
  // `plan` must solve `task`, and outlive the graph.
  StepGraph(const GroundTask& task, std::span<const ActionId> plan);

  Ticks ticks() const { return ticks_; }  // That it took to make.

  // The facts that are true at some point of the plan.
  StateView facts_seen() const { return facts_seen_; }

  State state_before(Step step, Simulator& simulator) const;
  // The sorted facts of the task that must hold for `steps`, and then the plan from `rest` on, to reach the
  // goal.
  std::vector<Fact> goal_before(std::span<const Step> steps, Step rest) const;

 private:
  Ticks ticks_ = 0;
  void set_checkpoints(const GroundTask& task);

  std::span<const ActionId> plan_;
  Fact task_fact_count_;
  State facts_seen_;
  std::size_t stride_;           // The steps from one checkpoint to the next.
  std::vector<State> states_;    // From the first step on.
  std::vector<State> subgoals_;  // From the goal backwards.
};

}  // namespace bdpo2
