#pragma once

#include <string>
#include <vector>

#include "api/searched_task.h"
#include "task/grounder.h"

namespace bdpo2::api {

// What a run's groundings leave out or round, and so what can be proved.
class Caveats {
 public:
  explicit Caveats(const SearchedTask& task) : task_(task) {}

  // Returns the warnings that it calls for. Some may have been given before.
  std::vector<std::string> note(const Grounding& grounding);

  bool numbers_are_rounded() const { return numbers_are_rounded_; }
  // Whether a complete grounding has just the task's plans, which the sequences of a timed task are not,
  bool has_true_plans() const {
    return !task_.users_task().is_timed() && !may_miss_gains() && !numbers_are_rounded_;
  }
  // and their costs too, as far as the credit goes.
  bool has_true_costs() const {
    return task_.lifted().costs_are_exact && has_true_plans() &&
           task_.has_gains() == task_.account().has_value();
  }
  bool may_miss_gains() const { return task_.lifted().may_gain && !has_ruled_out_gains_; }

 private:
  const SearchedTask& task_;
  bool has_ruled_out_gains_ = false;
  bool numbers_are_rounded_ = false;
  bool has_named_values_ = false;  // Each part of a large task would name others.
};

}  // namespace bdpo2::api
