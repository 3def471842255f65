// The task between instantiation and assembly: ground, but with conditions that are still formulas.
#pragma once

#include <cstdint>
#include <vector>

#include "pddl/lifted_task.h"
#include "task/grounding/formulas.h"

namespace bdpo2::grounding {

// An atom of a predicate that is not static.
struct AtomOrigin {
  pddl::PredicateId predicate = 0;
  Tuple arguments;  // Into the database.
  bool initial = false;
  bool derived = false;
};

struct ActionOrigin {
  pddl::SchemaId schema = 0;
  std::uint32_t row = 0;
  Cost cost = 0;
  bool planned = false;
};

// Makes `literal` true if `condition` holds before the action. An add beats a delete.
struct Change {
  Formula condition = kTrue;
  Literal literal = 0;

  std::uint64_t key() const { return std::uint64_t{condition} << 32 | literal; }
  bool operator<(const Change& other) const { return key() < other.key(); }
  bool operator==(const Change&) const = default;
};

struct Draft {
  explicit Draft(std::size_t atom_count) : formulas(atom_count), definitions(atom_count, kFalse) {}

  std::size_t item_count() const { return preconditions.items().size() + changes.items().size(); }

  Formulas formulas;
  std::vector<Formula> definitions;  // By atom; they matter only for derived ones.
  Formula goal = kTrue;

  std::vector<ActionOrigin> actions;  // Sorted by schema and row.
  Rows<Formula> preconditions;        // Sorted conjuncts.
  Rows<Change> changes;               // Sorted, once the draft has been simplified.
};

using Atoms = std::vector<AtomOrigin>;

// A change, seen from a formula or literal that it mentions.
struct ChangeOf {
  std::uint32_t action = 0;
  Formula other = 0;
};

}  // namespace bdpo2::grounding
