#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "api/old_steps.h"
#include "bdpo2/optimise.h"

namespace bdpo2::api {

// Which valid plans a run may give, and which of two is better: the cheaper, and of those the shorter. With
// `closest`, fewer changes come before both.
class Ranking {
 public:
  // Throws Error: bad_input if the options need a plan or a longer one, and invalid_plan if a step to keep
  // fails.
  Ranking(const std::optional<Plan>& given, const Options& options);

  bool wants_closest() const { return wants_closest_; }
  const std::optional<Plan>& given() const { return given_; }
  std::span<const pddl::PlanStep> kept() const { return kept_; }
  // Null if no plan was given.
  const OldSteps* old_steps() const { return old_ ? &*old_ : nullptr; }

  // Whether it begins with the kept steps, at their times.
  bool admits(const Plan& plan) const;
  // Of a plan that is admitted.
  Solution solution(const Plan& plan, const PlanCost& cost) const;
  bool is_better(const Solution& first, const Solution& second) const;
  // Those of the plans and of their `others` that are admitted, the best first, and equals in their order.
  // Throws Error (invalid_plan) for one that is not valid.
  std::vector<Solution> sorted(const std::vector<Plan>& plans) const;

 private:
  std::optional<Plan> given_;
  bool wants_closest_;
  std::span<const pddl::PlanStep> kept_;
  std::optional<OldSteps> old_;
};

}  // namespace bdpo2::api
