// The ways to write how often a step is done: "x6", "6x", "* 6", "six times", "twice", "repeat: 6".
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "pddl/plans/plan_tokens.h"

namespace bdpo2::pddl {

struct Count {
  enum class Form {
    factor,  // "x6", which can only follow its step
    words,   // "6x", "six times", "repeat 6"
    field,   // "times=6", "'repeat': 6"
    total    // "count: 6", which may also be the number of a plan's steps
  };

  Form form = Form::words;
  std::size_t times = 0;
  std::size_t first = 0;  // Its tokens.
  std::size_t end = 0;
  std::size_t opening = 0;  // The innermost bracket around it; both are 0 if there is none.
  std::size_t closing = 0;
  bool is_read = false;

  bool is_field() const { return form == Form::field || form == Form::total; }
};

std::optional<Count> count_at(const Tokens& tokens, std::size_t at);

// For the first word after a step of `action`: "6 buckets", "(6 pours)", "{6}", "n=6". Not a cost or a
// duration.
bool may_be_count(const Tokens& tokens, std::size_t at, std::string_view action);

// Whether a word says that something is repeated, in a form that `count_at` reads or not.
bool speaks_of_repeating(const Tokens& tokens, std::size_t at);

// Finds the counts that cannot be a step's arguments, and makes mere marks of their words. A step then reads
// as it would without its count.
std::vector<Count> mark_counts(Tokens& tokens, const StepResolver& names);

}  // namespace bdpo2::pddl
