// Guesses groups of atoms of which at most one can hold, and keeps those that MutexCheck proves.
#pragma once

#include <set>
#include <vector>

#include "task/grounding/mutex_check.h"
#include "task/grounding/reachability.h"

namespace bdpo2::grounding {

// Each is sorted.
using Groups = std::set<std::vector<AtomId>>;

// The draft must have been simplified with `possible`.
Rows<AtomId> find_mutex_groups(const Draft& draft, const Atoms& atoms, const Flags& possible, Effort& effort);

// Those of two or more members that lie in no other, largest first.
Rows<AtomId> maximal_groups(const Groups& groups, std::size_t atom_count, Effort& effort);

// Guesses over predicates, such as "for each p: at(p, *) and in(p, *)", and extends a guess by a predicate
// that an action consumes where it fails (Helmert, 2009).
void add_groups_by_predicate(MutexCheck& check, const Atoms& atoms, const std::vector<AtomId>& fluents,
                             Effort& effort, Groups& groups);

// Grows groups atom by atom from `seeds`, for atoms that have no arguments to go by.
void add_groups_by_atom(MutexCheck& check, const Draft& draft, const Atoms& atoms, std::vector<AtomId> seeds,
                        Effort& effort, Groups& groups);

}  // namespace bdpo2::grounding
