// Which way an expression moves with a function, as far as the text of a timed task shows.
#pragma once

#include <optional>

#include "pddl/timed/timed_task.h"

namespace bdpo2::temporal {

struct Signs {
  bool plus = false;
  bool minus = false;

  bool any() const { return plus || minus; }
  Signs operator-() const { return {minus, plus}; }
  Signs operator|(Signs other) const { return {plus || other.plus, minus || other.minus}; }
  Signs operator*(Signs other) const {
    return {(plus && other.plus) || (minus && other.minus), (plus && other.minus) || (minus && other.plus)};
  }
};

// Those that its values may have.
Signs signs_of(const pddl::TimedTask& task, const pddl::Expression& expression);
// Those that its slope may have.
Signs slope_of(const pddl::TimedTask& task, const pddl::Expression& expression, pddl::FunctionId function);
// Those of the changes to the function that may make a comparison true.
Signs changes_that_help(const pddl::TimedTask& task, const pddl::Condition& literal,
                        pddl::FunctionId function);

// If `condition` only keeps one fluent within a range that no state changes: that fluent, as a term.
std::optional<pddl::Expression> bounded_fluent(const pddl::TimedTask& task, const pddl::Condition& condition);

bool mentions(const pddl::Expression& expression, pddl::FunctionId function);

}  // namespace bdpo2::temporal
