// The errors of kind no_plan that a caller may need to tell apart. Any other means that the search gave up.
#pragma once

#include <string>

#include "bdpo2/error.h"

namespace bdpo2 {

enum class Ending;

// It is proved that the task has no plan.
class Unsolvable : public Error {
 public:
  explicit Unsolvable(const std::string& proof) : Error(Kind::no_plan, "the task has no plan: " + proof) {}
};

// The run ended before it had found a plan.
class EndedWithoutPlan : public Error {
 public:
  EndedWithoutPlan(Ending ending, const std::string& why)
      : Error(Kind::no_plan, "no plan was found: " + why), ending_(ending) {}

  Ending ending() const { return ending_; }

 private:
  Ending ending_;
};

}  // namespace bdpo2
