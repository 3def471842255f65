#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "search/budget.h"
#include "task/footprints.h"
#include "task/simulator.h"

namespace bdpo2 {

// A stretch of a plan, from `begin` on, in three parts. With the parts in this order the plan is still valid,
// and the steps inside are to be solved again (Definition 8).
struct Window {
  Step begin = 0;
  std::vector<Step> before = {};
  std::vector<Step> inside = {};
  std::vector<Step> after = {};
  // By step of the plan, its block, if the order of the parts relies on blocks staying together.
  std::shared_ptr<const std::vector<std::uint32_t>> blocks = {};

  Step end() const { return begin + static_cast<Step>(before.size() + inside.size() + after.size()); }
};

// The step-wise deordering of a plan, with checkpoints of its states. It takes time linear in the plan's
// length to build, and then answers in time linear in the stretch that is asked about.
class StepGraph {
 public:
  // `plan` must solve `task`, and outlive the graph.
  StepGraph(const GroundTask& task, std::span<const ActionId> plan, Budget& budget);

  const Footprints& footprints() const { return footprints_; }
  // The steps that need, add or delete a fact, in order.
  std::span<const Step> steps_touching(Fact fact) const { return touching_[fact]; }
  // The facts that are true at some point of the plan.
  StateView facts_seen() const { return facts_seen_; }

  // The sorted `steps` with every step that must come between two of them.
  std::vector<Step> closure(std::span<const Step> steps, Budget& budget) const;
  // `inside` is a closure. Steps that are not ordered against it go before it if they stand before `pivot`.
  Window cut(std::span<const Step> inside, Step pivot) const;

  State state_before(Step step, Simulator& simulator) const;
  // The sorted facts of the task that must hold for `steps`, and then the plan from `rest` on, to reach the
  // goal.
  std::vector<Fact> goal_before(std::span<const Step> steps, Step rest) const;

 private:
  enum Relation : std::uint8_t { kUnordered = 0, kBefore = 1, kAfter = 2, kInside = kBefore | kAfter };

  // For the steps in [first, last].
  std::vector<std::uint8_t> relations_to(std::span<const Step> steps, Step first, Step last) const;
  void order_steps();
  void set_checkpoints(const GroundTask& task);

  std::span<const ActionId> plan_;
  Fact task_fact_count_;
  Footprints footprints_;
  Rows<Step> touching_;
  Rows<Step> predecessors_;
  State facts_seen_;
  std::size_t stride_;           // The steps from one checkpoint to the next.
  std::vector<State> states_;    // From the first step on.
  std::vector<State> subgoals_;  // From the goal backwards.
};

}  // namespace bdpo2
