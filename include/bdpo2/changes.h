#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "bdpo2/task.h"

namespace bdpo2 {

/// A step that only one of two plans has, or that they have in different places.
struct StepChange {
  enum class Kind { dropped, added, moved };

  Kind kind = Kind::dropped;
  std::string step;                      ///< "(action arg ...)"
  std::optional<std::size_t> old_index;  ///< From 0. Empty for a step that is added,
  std::optional<std::size_t> new_index;  ///< and this for one that is dropped.
  std::string mends;                     ///< The flaw of the old plan that it is there for, if that is known.
};

/// In the order of the plans, with as few steps moved as can be found. `before` need not be valid. The steps
/// that are dropped or added are those that `Solution::changes` counts.
std::vector<StepChange> changes_between(const Plan& before, const Plan& after);

}  // namespace bdpo2
