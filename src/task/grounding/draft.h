// The task between instantiation and assembly: ground, but with conditions that are still formulas.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "pddl/lifted_task.h"
#include "task/grounding/effort.h"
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

// A chunk of a draft's actions. One that has been ruled out keeps its place, as an action that needs nothing,
// does nothing and is not planned.
struct ActionBlock {
  void add_ruled_out(ActionOrigin origin, bool is_numeric);

  std::vector<ActionOrigin> origins;
  Rows<Formula> preconditions;  // Sorted conjuncts.
  Rows<Change> changes;         // Sorted, once the draft has been simplified.
  Rows<DraftUpdate> updates;    // Only in a numeric task.
  bool has_ruled_out = false;   // When it was made.
};

struct Draft {
  static constexpr std::size_t kPrefetchDistance = 6;

  Draft(std::size_t atom_count, std::uint32_t actions, unsigned bits)
      : formulas(atom_count),
        definitions(atom_count, kFalse),
        action_count(actions),
        block_bits(bits),
        blocks((actions + (std::size_t{1} << bits) - 1) >> bits) {}

  const ActionOrigin& origin(std::uint32_t action) const {
    return block_of(action).origins[place_of(action)];
  }
  [[gnu::always_inline]] Tuple preconditions(std::uint32_t action) const {
    return block_of(action).preconditions[place_of(action)];
  }
  [[gnu::always_inline]] std::span<const Change> changes(std::uint32_t action) const {
    return block_of(action).changes[place_of(action)];
  }
  std::span<const DraftUpdate> updates(std::uint32_t action) const {
    return block_of(action).updates[place_of(action)];
  }
  // For a pass that takes actions out of order, a few actions ahead.
  [[gnu::always_inline]] void prefetch(std::uint32_t action) const {
    __builtin_prefetch(preconditions(action).data());
    __builtin_prefetch(changes(action).data());
  }
  // For the block after the last, `action_count`.
  std::uint32_t first_action(std::size_t block) const {
    return static_cast<std::uint32_t>(std::min<std::size_t>(block << block_bits, action_count));
  }
  std::size_t item_count() const;

  void rule_out(const std::function<bool(std::uint32_t action)>& goes, Effort& effort);

  // Blocks are made side by side, each in terms of compound formulas of its own. This adds those to
  // `formulas`, and rewrites the blocks to match.
  void unite_formulas(const std::vector<Formulas>& by_block, Effort& effort);

  Formulas formulas;
  std::vector<Formula> definitions;  // By atom; they matter only for derived ones.
  Formula goal = kTrue;

  // The actions are sorted by schema and row. All blocks but the last have 2^block_bits.
  std::uint32_t action_count;
  unsigned block_bits;
  std::vector<ActionBlock> blocks;

  std::string forgotten_values;                // A remark for the user.
  std::shared_ptr<const NumberTable> numbers;  // Only in a numeric task.

 private:
  const ActionBlock& block_of(std::uint32_t action) const { return blocks[action >> block_bits]; }
  std::uint32_t place_of(std::uint32_t action) const { return action & ((1U << block_bits) - 1); }
};

using Atoms = std::vector<AtomOrigin>;

// A change, seen from a formula or literal that it mentions.
struct ChangeOf {
  std::uint32_t action;
  Formula other;
};

}  // namespace bdpo2::grounding
