#pragma once

#include <optional>
#include <string_view>

#include "walk/walker.h"

namespace bdpo2 {

constexpr std::string_view kWholePlan = "whole-plan";

// What an attempt came to.
struct MoveResult {
  std::string_view subplanner;
  std::string_view strategy;
  std::optional<GroundPlan> plan = {};  // Valid. It may cost as much as the old one, or more.
  // If only a window changed: what went out and what came in, so that the change can be made to another plan.
  GroundPlan removed = {};
  GroundPlan inserted = {};
  Cost lower_bound = 0;  // On every plan of the task.
  double promise = 0;    // Counts as this much gain: a near miss that more effort could turn into a win.

  // `solution` solves the window's subproblem.
  void fill(const OpenWindow& window, std::span<const ActionId> solution) {
    inserted = window.subproblem.to_original(solution);
    removed = window.inside;
    plan = window.before;
    plan->insert(plan->end(), inserted.begin(), inserted.end());
    plan->insert(plan->end(), window.after.begin(), window.after.end());
  }
};

// A way to get from one plan to another. Many threads use it at once.
class Neighbourhood {
 public:
  virtual ~Neighbourhood() = default;

  // The plan costs something. The attempt sets its own tick limits on the budget.
  virtual MoveResult attempt(const FootholdPtr& from, Walker& walker, Budget& budget) = 0;
};

// What a new plan saves, in mean steps of the old one, so that one scale suits all tasks.
inline double gain_of(std::size_t old_length, Cost old_cost, Cost new_cost) {
  if (new_cost >= old_cost) return 0;
  return static_cast<double>(old_cost - new_cost) / static_cast<double>(old_cost) *
         static_cast<double>(old_length);
}

}  // namespace bdpo2
