#pragma once

#include <span>

#include "task/grounding/draft.h"
#include "task/grounding/exploration.h"
#include "task/grounding/rounding.h"

namespace bdpo2::grounding {

// The reached atoms that can change, by predicate and row, after the atom that always holds.
Atoms list_atoms(const Database& database);

// Expands quantifiers and evaluates static and unreached atoms. Drops the actions that this rules out, and
// those whose cost is undefined. In a numeric task it appends atoms for the comparisons.
Draft instantiate(Database& database, Atoms& atoms, std::span<const SchemaInstances> instances,
                  Precision precision);

}  // namespace bdpo2::grounding
