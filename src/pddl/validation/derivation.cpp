#include "pddl/validation/derivation.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "pddl/conditions.h"

namespace bdpo2::pddl {

Derivation::Derivation(const LiftedTask& task, Evaluator& evaluator) : task_(task), evaluator_(evaluator) {
  if (!task.rules.empty()) nodes_.resize(task.predicates.size());
  for (const Rule& rule : task.rules) {
    const PredicateId head = rule.head.predicate;
    std::vector<VariableId> parameters(rule.parameter_count);
    std::iota(parameters.begin(), parameters.end(), 0);
    nodes_[head].stale = true;
    nodes_[head].rules.push_back({&rule, binding_query(parameters, rule.body)});
    for_each_part(rule.body, [&](const Condition& part) {
      if (part.kind == Condition::Kind::comparison && task.comparisons[part.atom.predicate].reads_fluents)
        comparing_.push_back(head);
    });
    for_each_literal(rule.body, [&](const Condition& part) {
      const PredicateId input = part.atom.predicate;
      nodes_[input].readers.push_back(head);
      if (!task.predicates[input].derived) return;
      nodes_[head].inputs.push_back(input);
      if (task.predicates[input].stratum == task.predicates[head].stratum) {
        nodes_[input].updates.push_back({&rule, update_query(rule, part)});
      }
    });
  }
}

void Derivation::note_change(PredicateId predicate) {
  if (nodes_.empty() || nodes_[predicate].readers.empty()) return;
  for (std::vector<PredicateId> pending{predicate}; !pending.empty();) {
    const Node& node = nodes_[pending.back()];
    pending.pop_back();
    for (const PredicateId reader : node.readers) {
      if (!std::exchange(nodes_[reader].stale, true)) pending.push_back(reader);
    }
  }
}

void Derivation::note_new_values() {
  for (const PredicateId predicate : comparing_) {
    if (!std::exchange(nodes_[predicate].stale, true)) note_change(predicate);
  }
}

void Derivation::refresh(const Condition& condition) {
  if (nodes_.empty()) return;
  std::vector<PredicateId> needed;
  const auto need = [&](PredicateId predicate) {
    if (std::exchange(nodes_[predicate].stale, false)) needed.push_back(predicate);
  };
  for_each_literal(condition, [&](const Condition& part) { need(part.atom.predicate); });
  for (std::size_t next = 0; next < needed.size();) {
    for (const PredicateId input : nodes_[needed[next++]].inputs) need(input);
  }

  const auto lower = [&](PredicateId a, PredicateId b) {
    return task_.predicates[a].stratum < task_.predicates[b].stratum;
  };
  std::sort(needed.begin(), needed.end(), lower);
  for (auto first = needed.begin(); first != needed.end();) {
    const auto last = std::upper_bound(first, needed.end(), *first, lower);
    derive({first, last});
    first = last;
  }
}

// Each rule runs once in full; after that, only where an atom of the last round can feed it.
void Derivation::derive(std::span<const PredicateId> stratum) {
  for (const PredicateId predicate : stratum) {
    evaluator_.relation(predicate).clear();
    nodes_[predicate].in_progress = true;
  }
  for (const PredicateId predicate : stratum) {
    for (const RuleQuery& rule : nodes_[predicate].rules) fire(rule, {});
  }
  AtomList added;
  while (!found_.empty()) {
    added.clear();
    found_.for_each([&](PredicateId predicate, Tuple objects) {
      if (evaluator_.relation(predicate).insert(objects)) added.add(predicate, objects);
    });
    found_.clear();
    ++round_;
    added.for_each([&](PredicateId predicate, Tuple objects) {
      for (RuleQuery& update : nodes_[predicate].updates) {
        if (!nodes_[update.rule->head.predicate].in_progress) continue;
        if (update.query.op == Query::Op::seed || std::exchange(update.last_round, round_) != round_) {
          fire(update, objects);
        }
      }
    });
  }
  for (const PredicateId predicate : stratum) nodes_[predicate].in_progress = false;
}

void Derivation::fire(const RuleQuery& rule, Tuple seed) {
  const Atom& head = rule.rule->head;
  const auto keep_if_new = [this, &head] {
    const Tuple objects = evaluator_.values(head.terms);
    if (!evaluator_.relation(head.predicate).contains(objects)) found_.add(head.predicate, objects);
    return false;
  };
  evaluator_.enter(rule.rule->variables);
  evaluator_.run(rule.query, keep_if_new, seed);
}

}  // namespace bdpo2::pddl
