#pragma once

#include <map>

#include "pddl/tasks/cost_reader.h"
#include "pddl/tasks/definition.h"
#include "pddl/tasks/vocabulary.h"

namespace bdpo2::pddl {

// Gives the task its atoms and values. Returns the timed literals, by time.
std::map<Number, Effect> read_initial_state(const Definition& problem, LiftedTask& task,
                                            Vocabulary& vocabulary, CostReader& costs);

// The first among the facts of an :init section, or null.
const Expr* find_timed_literal(Exprs facts);

}  // namespace bdpo2::pddl
