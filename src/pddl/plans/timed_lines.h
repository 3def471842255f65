// Finds the steps of a timed plan in a file or a log: "0.000: (action object ...) [2.000]".
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "pddl/plans/step_resolver.h"

namespace bdpo2::pddl {

struct TimedLine {
  // What stands between it and the step before.
  enum class Break { none, blank, heading };

  Words words;
  Number start;
  std::optional<Number> duration;
  std::size_t line = 0;
  Break follows = Break::none;
};

// Throws Error (bad_input) for a step that is cut off, or has no time while those beside it have.
std::vector<TimedLine> find_timed_lines(Document& document, const StepResolver& names);

}  // namespace bdpo2::pddl
