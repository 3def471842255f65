#pragma once

#include <cstddef>
#include <vector>

#include "pddl/plans/clauses.h"

namespace bdpo2::pddl {

struct WrittenStep {
  const Phrase* phrase = nullptr;
  const Clause* clause = nullptr;
};

// Steps that belong together: a whole plan, or a part that only looks like one.
struct Listing {
  // How much else stands on the lines of its steps.
  enum class Setting { plain, margin, sentence };

  std::vector<WrittenStep> steps;  // Never empty.
  bool announced = false;          // By a heading such as "Solution found", or the end of the plan before.
  Setting setting = Setting::sentence;  // The plainest that a step has.
};

// The listings point into `clauses`, whose steps have been found. A gap of `parting` ends a listing.
std::vector<Listing> group_steps(const std::vector<Clause>& clauses, Gap parting);

}  // namespace bdpo2::pddl
