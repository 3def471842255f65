#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "pddl/validation/evaluator.h"

namespace bdpo2::pddl {

// Computes a derived predicate only when a condition asks for it and something it rests on has changed. A
// small one is computed afresh. For a large one, only the atoms that the changes can reach are taken back and
// tried again.
class Derivation {
 public:
  Derivation(const LiftedTask& task, Evaluator& evaluator);

  void note_change(PredicateId predicate);
  // Values that were not set by Evaluator::set_value make all rules that read fluents start afresh.
  void note_new_values();
  // Brings the derived predicates of `condition` up to date. It uses the evaluator's binding.
  void refresh(const Condition& condition);

 private:
  // Finds the heads that a literal of a rule can affect, from an atom or value that has changed.
  struct Trigger {
    const Rule* rule = nullptr;
    const Condition* literal = nullptr;
    Query query;
    bool is_exact = false;  // Where the literal holds, so do the heads.
    bool is_inverse =
        false;  // It runs in the state in which the literal is false, and otherwise in the other.
    std::size_t last_round = 0;
  };
  // A predicate of another group or none, and its rows that have changed since the reader was derived.
  struct Input {
    PredicateId predicate = 0;
    std::vector<Trigger> triggers;
    std::vector<Relation::Row> touched;
    std::vector<bool> is_touched;
    std::vector<bool> is_flipped;
  };
  // Predicates that depend on each other.
  struct Group {
    std::vector<PredicateId> heads;
    std::vector<Input> inputs;
    std::multimap<FunctionId, Trigger> value_triggers;
    std::map<Evaluator::FluentName, std::optional<Number>> old_values;
    bool is_recursive = false;
    bool has_triggers = false;
    bool stale = true;
    std::size_t whole_runs_left = 2;  // At 0 it follows changes.
    std::uint64_t whole_work = 0;
  };
  struct RuleQueries {
    const Rule* rule = nullptr;
    Query all_heads;
    std::optional<Query> one_head;
  };
  struct Reader {
    std::uint32_t group;
    std::uint32_t input;
  };
  struct Node {
    std::uint32_t group = 0;
    bool is_static = true;
    std::vector<Reader> readers;
    std::vector<RuleQueries> rules;
    std::vector<Trigger> triggers;  // Of its own group.
    std::vector<bool> is_doubted;   // By row.
  };

  void add_rule(const Rule& rule);
  bool is_static(const Condition& condition) const;
  Trigger trigger_for(const Rule& rule, const Condition& literal, const std::vector<Term>& seed) const;
  void add_triggers(std::uint32_t id);

  void mark_stale(std::uint32_t id);
  void pass_on_flips(PredicateId predicate);
  void update(std::uint32_t id);
  void derive(Group& group);
  // False if it has given up, since starting afresh is quicker.
  bool follow(Group& group);
  void swap_states(Group& group);
  void fire_changes(Group& group, bool is_old_state);
  void fire(Trigger& trigger, Tuple seed, bool is_gain);
  void take_back_doubted();
  bool follows(PredicateId predicate, Tuple objects);
  void saturate();

  const LiftedTask& task_;
  Evaluator& evaluator_;
  std::vector<Node> nodes_;               // By predicate; empty if none is derived.
  std::vector<Group> groups_;             // Each comes after those that it reads.
  std::vector<std::uint32_t> comparing_;  // The groups whose rules read fluents.
  AtomList found_;
  AtomList hoped_;  // They may have become true.
  std::vector<std::pair<PredicateId, Relation::Row>> doubted_;
  std::vector<std::uint32_t> pending_;
  std::size_t round_ = 0;
  std::uint64_t work_limit_ = 0;
};

}  // namespace bdpo2::pddl
