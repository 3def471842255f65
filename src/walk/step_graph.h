#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "search/budget.h"
#include "task/footprints.h"

namespace bdpo2 {

// A plan's steps as before, inside and after a window. In this order they are a valid plan.
struct Cut {
  std::vector<Step> before;
  std::vector<Step> inside;
  std::vector<Step> after;
};

// The step-wise deordering of a plan, in time linear in its length. It keeps no transitive closure, unlike a
// block plan, so a walk can afford a new one after every move.
class StepGraph {
 public:
  // `plan` must solve `task`.
  StepGraph(const GroundTask& task, GroundPlan plan, Budget& budget);

  std::size_t size() const { return plan_.size(); }
  const GroundPlan& plan() const { return plan_; }
  const Footprints& footprints() const { return footprints_; }
  // The steps that need, add or delete a fact, in order.
  std::span<const Step> steps_touching(Fact fact) const { return touching_[fact]; }
  GroundPlan actions_of(std::span<const Step> steps) const;

  // The sorted `steps` with every step that must come between two of them.
  std::vector<Step> closure(std::span<const Step> steps, Budget& budget) const;
  // `inside` is a closure. Steps that are not ordered against it go before it if they stand before `pivot`.
  Cut cut(std::span<const Step> inside, Step pivot) const;

 private:
  enum Relation : std::uint8_t { kUnordered = 0, kBefore = 1, kAfter = 2, kInside = kBefore | kAfter };

  // For the steps in [first, last].
  std::vector<std::uint8_t> relations_to(std::span<const Step> steps, Step first, Step last) const;
  void order_steps(const GroundTask& task);

  GroundPlan plan_;
  Footprints footprints_;
  Rows<Step> touching_;
  Rows<Step> predecessors_;
};

}  // namespace bdpo2
