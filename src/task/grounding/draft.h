// The task between instantiation and assembly: ground, but with conditions that are still formulas.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "pddl/lifted_task.h"
#include "task/grounding/formulas.h"

namespace bdpo2::grounding {

class NumberTable;

// An atom of a predicate that is not static, or a comparison of the NumberTable.
struct AtomOrigin {
  pddl::PredicateId predicate = 0;
  Tuple arguments;  // Into the database.
  bool initial = false;
  bool derived = false;
  bool is_comparison = false;  // No change mentions it, and it may be true or false.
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

// An update of the NumberTable that happens if `condition` holds before the action.
struct DraftUpdate {
  Formula condition = kTrue;
  std::uint32_t update = 0;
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

  std::string forgotten_values;  // A remark for the user. Simplification drops it.

  // Only in a numeric task.
  std::shared_ptr<const NumberTable> numbers;
  Rows<DraftUpdate> updates;
};

using Atoms = std::vector<AtomOrigin>;

// A change, seen from a formula or literal that it mentions.
struct ChangeOf {
  std::uint32_t action = 0;
  Formula other = 0;
};

}  // namespace bdpo2::grounding
