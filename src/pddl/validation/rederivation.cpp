// Brings a group of derived predicates up to date: afresh, or by taking back what the changes may have cost
// and deriving again (Gupta, Mumick and Subrahmanian, 1993).
#include <algorithm>
#include <functional>
#include <limits>
#include <utility>

#include "pddl/validation/derivation.h"

namespace bdpo2::pddl {
namespace {

// In the evaluator's units.
constexpr std::uint64_t kLeastWorkToFollow = 100;
constexpr std::size_t kWholeRunsAfterGivingUp = 8;
constexpr std::uint64_t kNoWorkLimit = std::numeric_limits<std::uint64_t>::max();

}  // namespace

void Derivation::update(std::uint32_t id) {
  Group& group = groups_[id];
  if (group.whole_runs_left == 0 && !follow(group)) group.whole_runs_left = kWholeRunsAfterGivingUp;
  if (group.whole_runs_left > 0) {
    derive(group);
    if (group.whole_work >= kLeastWorkToFollow && --group.whole_runs_left == 0 && !group.has_triggers)
      add_triggers(id);
  }
  for (std::size_t at = 0; group.has_triggers && at < group.inputs.size(); ++at) {
    Input& input = group.inputs[at];
    for (const Relation::Row row : input.touched) input.is_touched[row] = input.is_flipped[row] = false;
    input.touched.clear();
  }
  group.old_values.clear();
  for (const PredicateId head : group.heads) pass_on_flips(head);
}

// Each rule runs once in full; after that, only where an atom of the last round can feed it.
void Derivation::derive(Group& group) {
  const std::uint64_t start = evaluator_.work();
  for (const PredicateId head : group.heads) evaluator_.relation(head).clear();
  for (const PredicateId predicate : group.heads) {
    for (const RuleQueries& each : nodes_[predicate].rules) {
      const auto keep = [&] {
        const Tuple objects = evaluator_.values(each.rule->head.terms);
        if (group.is_recursive) {
          found_.add(predicate, objects);
        } else {
          evaluator_.relation(predicate).insert(objects);
        }
        return false;
      };
      evaluator_.enter(each.rule->variables);
      evaluator_.run(each.all_heads, std::cref(keep));
    }
  }
  saturate();
  group.whole_work = evaluator_.work() - start;
}

void Derivation::saturate() {
  work_limit_ = kNoWorkLimit;
  AtomList added;
  while (!found_.empty() || !hoped_.empty()) {
    added.clear();
    const auto add = [&](PredicateId predicate, Tuple objects) {
      if (evaluator_.relation(predicate).insert(objects) && !nodes_[predicate].triggers.empty())
        added.add(predicate, objects);
    };
    found_.for_each(add);
    hoped_.for_each([&](PredicateId predicate, Tuple objects) {
      if (!evaluator_.relation(predicate).contains(objects) && follows(predicate, objects))
        add(predicate, objects);
    });
    found_.clear();
    hoped_.clear();
    ++round_;
    added.for_each([&](PredicateId predicate, Tuple objects) {
      for (Trigger& trigger : nodes_[predicate].triggers) fire(trigger, objects, true);
    });
  }
}

bool Derivation::follows(PredicateId predicate, Tuple objects) {
  return std::ranges::any_of(nodes_[predicate].rules, [&](RuleQueries& each) {
    if (!each.one_head) each.one_head = head_query(*each.rule);
    evaluator_.enter(each.rule->variables);
    return evaluator_.run(*each.one_head, {}, objects);
  });
}

void Derivation::fire(Trigger& trigger, Tuple seed, bool is_gain) {
  // A query without a seed finds the same each time.
  const std::size_t round = 2 * round_ + (is_gain ? 1 : 0);
  if (trigger.query.op != Query::Op::seed && std::exchange(trigger.last_round, round) == round) return;
  if (evaluator_.work() > work_limit_) return;
  const Atom& head = trigger.rule->head;
  const Relation& relation = evaluator_.relation(head.predicate);
  std::vector<bool>& is_doubted = nodes_[head.predicate].is_doubted;
  const auto note = [&] {
    const Tuple objects = evaluator_.values(head.terms);
    const std::optional<Relation::Row> row = relation.find(objects);
    if (is_gain && !row) (trigger.is_exact ? found_ : hoped_).add(head.predicate, objects);
    if (!is_gain && row) {
      is_doubted.resize(relation.row_count());
      if (!is_doubted[*row]) doubted_.emplace_back(head.predicate, *row);
      is_doubted[*row] = true;
    }
    return evaluator_.work() > work_limit_;
  };
  evaluator_.enter(trigger.rule->variables);
  evaluator_.run(trigger.query, std::cref(note), seed);
}

// Between the state in which the group was last derived and the present one. Its own atoms stay.
void Derivation::swap_states(Group& group) {
  for (const Input& input : group.inputs) {
    for (const Relation::Row row : input.touched) {
      if (input.is_flipped[row]) evaluator_.relation(input.predicate).flip(row);
    }
  }
  for (auto& [name, value] : group.old_values) evaluator_.swap_value(name, value);
}

void Derivation::fire_changes(Group& group, bool is_old_state) {
  ++round_;
  for (Input& input : group.inputs) {
    const Relation& relation = evaluator_.relation(input.predicate);
    for (const Relation::Row row : input.touched) {
      if (!input.is_flipped[row]) continue;
      for (Trigger& trigger : input.triggers) {
        const bool holds = relation.has(row) != trigger.literal->negated;
        if (holds != trigger.is_inverse) fire(trigger, relation[row], holds != is_old_state);
      }
    }
  }
  // A comparison may have gone either way.
  for (const auto& entry : group.old_values) {
    const auto& [function, objects] = entry.first;
    for (auto [each, end] = group.value_triggers.equal_range(function); each != end; ++each)
      fire(each->second, objects, each->second.is_inverse == is_old_state);
  }
}

void Derivation::take_back_doubted() {
  for (const auto& [predicate, row] : doubted_) {
    Relation& relation = evaluator_.relation(predicate);
    nodes_[predicate].is_doubted[row] = false;
    hoped_.add(predicate, relation[row]);
    relation.erase(relation[row]);
  }
  doubted_.clear();
}

bool Derivation::follow(Group& group) {
  work_limit_ = evaluator_.work() + group.whole_work;
  swap_states(group);
  fire_changes(group, true);
  ++round_;
  for (std::size_t next = 0; next < doubted_.size();) {
    const auto [predicate, row] = doubted_[next++];
    for (Trigger& trigger : nodes_[predicate].triggers)
      fire(trigger, evaluator_.relation(predicate)[row], false);
  }
  swap_states(group);
  take_back_doubted();
  fire_changes(group, false);
  take_back_doubted();
  if (evaluator_.work() > work_limit_) {
    found_.clear();
    hoped_.clear();
    return false;
  }
  saturate();
  return true;
}

}  // namespace bdpo2::pddl
