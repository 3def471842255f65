// The steps of a plan file and the text between them, for those who judge what that text does to the steps.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "pddl/plans/clauses.h"
#include "pddl/plans/counts.h"

namespace bdpo2::pddl {

constexpr std::string_view kUnclearRepetition =
    "this seems to repeat steps, but it is not clear which or how often; write each step out, or put a count "
    "such as x6 right after one step";

// What may stand between a step and its count.
constexpr std::string_view kFillers =
    "repeat repeated repeating do done run execute executed perform apply this that these it step steps "
    "action above previous last for then and now first next finally";

// Tokens from `first` up to `end`.
struct Stretch {
  std::size_t first = 0;
  std::size_t end = 0;
};

struct Surroundings {
  Surroundings(std::vector<Clause>& clauses, const Tokens& all_tokens, std::vector<Count> all_counts);

  // The first fault of a step is the one to report.
  void blame(Phrase& step, std::size_t at, std::string_view cause) const;

  // The tokens up to the steps before and after.
  Stretch gap_before(std::size_t index) const;
  Stretch gap_after(std::size_t index) const;
  Stretch first_line_of(Stretch gap) const;
  Stretch last_line_of(Stretch gap) const;

  template <typename Holds>
  std::optional<std::size_t> find(Stretch stretch, const Holds& holds) const {
    for (std::size_t at = stretch.first; at < stretch.end; ++at) {
      if (holds(at)) return at;
    }
    return {};
  }

  std::optional<std::size_t> find_text(Stretch stretch) const;
  std::optional<std::size_t> find_ellipsis(Stretch stretch) const;

  std::span<Count> counts_in(Stretch stretch);
  // A word of letters, in the margin or not, or a sign that stands for one.
  bool is_text(std::size_t at) const;
  // "for i in ...", "until ..."
  bool starts_loop(Stretch line) const;
  // In {"action": "pour", "why": "it leaks twice a day"}, the second string is no remark on the step.
  bool is_in_other_field(std::size_t at, const Phrase& step) const;

  const Tokens& tokens;
  std::vector<Count> counts;
  std::vector<Phrase*> steps;
};

}  // namespace bdpo2::pddl
