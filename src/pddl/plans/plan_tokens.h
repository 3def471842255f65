// The pieces of one line of a plan. Each function takes its piece from the front of `text`, if it is there.
#pragma once

#include <optional>
#include <string_view>

#include "pddl/plans/step_resolver.h"

namespace bdpo2::pddl {

struct Label {
  enum class Kind {
    none,
    bullet,  // "-", "*", or a number with no punctuation
    number,  // "3.", "3)", "Step 3:", "STEP 2.1:"
    stamp    // "0.003:"; only these reorder steps
  };
  Kind kind = Kind::none;
  double value = 0;

  bool counts() const { return kind == Kind::number || kind == Kind::stamp; }
};

struct Call {
  enum class Form {
    list,      // (move a b)
    function,  // move(a, b)
    bare       // move a b
  };
  Form form = Form::bare;
  Words words;
  std::string_view unclosed;  // The "(" that lacks its ")", if there is one.
};

Label take_label(std::string_view& text, const StepResolver& names);
// What stands around and between steps: commas, quotes, list brackets, Markdown, durations, "then".
void skip_filler(std::string_view& text, const StepResolver& names);
std::optional<Call> take_call(std::string_view& text, const StepResolver& names);
// Gives a lone name in a table's row the objects in the next cells: "move | a, b" or "move | a | b".
void take_argument_cells(std::string_view& text, const StepResolver& names, Call& call);

}  // namespace bdpo2::pddl
