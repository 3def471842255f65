#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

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
  double last = 0;  // More than `value` only in a range: "1-6."

  bool counts() const { return kind == Kind::number || kind == Kind::stamp; }
};

// Of a number that starts with a digit.
std::optional<double> value_of_digits(std::string_view text);

// Moves `at` past the label, if one starts there.
Label take_label(const Tokens& tokens, std::size_t& at);

}  // namespace bdpo2::pddl
