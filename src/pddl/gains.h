// Variants of a task whose steps can improve the metric, in which no step costs less than nothing.
// The task's predicates, functions, schemas and objects keep their numbers.
#pragma once

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

// The predicate that the last step makes true.
constexpr const char* kGainsSettled = "gains settled";

// Steps pay as before, but what they gain goes into an account. Every plan ends with the first new schema,
// which costs what is left of `credit` after the account. So a plan that gains no more than that costs
// `credit` more than it does in the task.
LiftedTask with_gains_settled_last(LiftedTask task, const Number& credit);

// Its plans are the sequences of steps that gain more than `credit`, and every step costs 1.
LiftedTask with_goal_to_gain(LiftedTask task, const Number& credit);

// Steps only pay.
LiftedTask without_gains(LiftedTask task);

struct Turnover {
  Number paid;
  Number gained;
};

// Each cost expression counts by itself, so one step may both pay and gain.
class Ledger {
 public:
  explicit Ledger(LiftedTask task);

  // Of a valid plan of the task.
  Turnover turnover_of(const LiftedPlan& plan) const;

 private:
  LiftedTask parted_;
  Expression account_;
};

}  // namespace bdpo2::pddl
