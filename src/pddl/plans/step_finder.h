// Decides which phrases are steps, by two rules.
//  1. An action's name with its objects is a step, whatever surrounds it, unless a sentence only mentions it.
//  2. What is left over is a step too if it stands next to one and is written like it. The task then has no
//     such action, so this ends in an error. A leftover that might be a step, or stands inside the plan, is
//     a doubt and gets a warning.
#pragma once

#include <string_view>
#include <vector>

#include "pddl/plans/clauses.h"

namespace bdpo2::pddl {

struct Doubt {
  std::string_view place;
  bool needs_plan_around = false;  // It is nothing like a step, and matters only between two of the plan.
};

// Sets `is_step` in the phrases and `step` in the clauses.
std::vector<Doubt> find_steps(std::vector<Clause>& clauses, const StepResolver& names);

// Whether there are other words around its steps.
bool is_sentence(const Clause& clause);

}  // namespace bdpo2::pddl
