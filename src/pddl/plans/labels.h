#pragma once

#include <cstddef>

#include "pddl/plans/plan_tokens.h"

namespace bdpo2::pddl {

// What marks an item of a list.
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

// Moves `at` past the label, if one starts there.
Label take_label(const Tokens& tokens, std::size_t& at);

}  // namespace bdpo2::pddl
