#pragma once

#include <utility>

#include "pddl/gains.h"

namespace bdpo2::api {

// The credit with which a task whose steps can improve the metric is searched: see pddl/gains.h. The search
// sees no gain past the credit, so that must stay well ahead of the best plan.
class GainAccount {
 public:
  explicit GainAccount(pddl::LiftedTask task) : task_(std::move(task)) {}

  pddl::LiftedTask searched_task() const;
  // If this has no plan, no gain is past the credit.
  pddl::LiftedTask task_of_passing_credit() const;

  // The steps are those of a valid plan, without the one that settles.
  bool is_outgrown_by(const pddl::LiftedPlan& steps) const;
  // Returns false if the credit is at its limit. Throws Error (unsupported) if the steps have a cycle that
  // gains without end.
  bool raise_credit(const pddl::LiftedPlan& steps);

 private:
  pddl::LiftedTask task_;
  pddl::Ledger ledger_{task_};
  pddl::Number credit_;
};

}  // namespace bdpo2::api
