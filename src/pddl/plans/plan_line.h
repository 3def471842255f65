#pragma once

#include <string_view>
#include <vector>

#include "pddl/plans/plan_tokens.h"

namespace bdpo2::pddl {

enum class LineKind {
  blank,
  prose,
  mention,  // Prose that names a step in passing.
  words,    // A step only inside a list of steps that are written the same way.
  atom,     // Likewise, and then an error.
  suspect,  // A step if it stands next to one, or if the file has no other.
  step
};

// What one line of a plan file, taken alone, seems to say.
struct PlanLine {
  LineKind kind = LineKind::blank;
  Label label;
  std::vector<Call> calls;
  bool in_sentence = false;  // The calls stand amid other words.
};

// `text` has no comment.
PlanLine read_plan_line(std::string_view text, const StepResolver& names);

}  // namespace bdpo2::pddl
