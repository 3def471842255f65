#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "support/budget.h"
#include "support/random.h"
#include "task/footprints.h"

namespace bdpo2 {

// A stretch of a plan, from `begin` on, in three parts. With the parts in this order the plan is still valid,
// and the steps inside are to be solved again (Definition 8).
struct Window {
  Step begin = 0;
  std::vector<Step> before = {};
  std::vector<Step> inside = {};
  std::vector<Step> after = {};
  // By step of the plan, its block, if the window was cut from the paper's block deordering.
  std::shared_ptr<const std::vector<std::uint32_t>> blocks = {};

  Step end() const { return begin + static_cast<Step>(before.size() + inside.size() + after.size()); }
};

// The step-wise deordering of a valid sequence of footprints. It keeps no transitive closure, so it takes
// linear time to build.
class StepOrder {
 public:
  explicit StepOrder(Footprints footprints);

  Step size() const { return static_cast<Step>(footprints_.size()); }
  const Footprints& footprints() const { return footprints_; }
  // The steps that need, add or delete a fact, in order.
  std::span<const Step> steps_touching(Fact fact) const { return touching_[fact]; }

  // The sorted `steps` with every step that must come between two of them.
  std::vector<Step> closure(std::span<const Step> steps, Budget& budget) const;
  // `inside` is a closure. Steps that are not ordered against it go before it if they stand before `pivot`.
  Window cut(std::span<const Step> inside, Step pivot) const;
  // The window of the sorted `steps`. Where the unordered steps go decides what it may use and what it must
  // leave, so that is left to chance.
  Window window_around(std::span<const Step> steps, Random& random, Budget& budget) const;

 protected:
  std::size_t touch_count() const { return touching_.items().size(); }

 private:
  enum Relation : std::uint8_t { kUnordered = 0, kBefore = 1, kAfter = 2, kInside = kBefore | kAfter };

  // For the steps in [first, last].
  std::vector<std::uint8_t> relations_to(std::span<const Step> steps, Step first, Step last) const;
  void order_steps();

  Footprints footprints_;
  Rows<Step> touching_;
  Rows<Step> predecessors_;
};

}  // namespace bdpo2
