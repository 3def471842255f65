#pragma once

#include <string>
#include <vector>

#include "task/grounder.h"

namespace bdpo2::api {

// What a run's groundings leave out or round, and so what can be proved.
class Caveats {
 public:
  // The sequences of a timed task stand for only some of its plans.
  Caveats(const pddl::LiftedTask& task, bool is_timed) : task_(task), is_timed_(is_timed) {}

  // Returns the warnings that it calls for. Some may have been given before.
  std::vector<std::string> note(const Grounding& grounding);

  bool numbers_are_rounded() const { return numbers_are_rounded_; }
  // Whether a complete grounding has just the task's plans,
  bool has_true_plans() const { return !is_timed_ && !metric_may_fall_ && !numbers_are_rounded_; }
  // and their costs too.
  bool has_true_costs() const { return task_.costs_are_exact && has_true_plans(); }

 private:
  const pddl::LiftedTask& task_;
  bool is_timed_;
  bool metric_may_fall_ = task_.may_gain;  // Until a grounding shows otherwise.
  bool numbers_are_rounded_ = false;
  bool has_named_values_ = false;  // Each part of a large task would name others.
};

}  // namespace bdpo2::api
