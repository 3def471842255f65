// Which rules there are, and which are out of date. rederivation.cpp runs them.
#include "pddl/validation/derivation.h"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <limits>
#include <numeric>
#include <utility>

#include "pddl/conditions.h"

namespace bdpo2::pddl {
namespace {

// The triggers of a rule take room by the square of this.
constexpr std::size_t kMostPartsToFollow = 256;

// By predicate. A group comes after those that it reads.
std::vector<std::uint32_t> groups_of_predicates(const LiftedTask& task) {
  std::vector<std::pair<std::size_t, std::size_t>> edges;
  for (const Rule& rule : task.rules)
    for_each_literal(rule.body, [&](const Condition& part) {
      edges.emplace_back(rule.head.predicate, part.atom.predicate);
    });
  const boost::compressed_sparse_row_graph<> graph(boost::edges_are_unsorted_multi_pass, edges.begin(),
                                                   edges.end(), task.predicates.size());
  std::vector<std::uint32_t> groups(task.predicates.size());
  boost::strong_components(
      graph, boost::make_iterator_property_map(groups.begin(), get(boost::vertex_index, graph)));
  return groups;
}

bool compares_fluents(const LiftedTask& task, const Condition& part) {
  return part.kind == Condition::Kind::comparison && task.comparisons[part.atom.predicate].reads_fluents;
}

}  // namespace

Derivation::Derivation(const LiftedTask& task, Evaluator& evaluator) : task_(task), evaluator_(evaluator) {
  if (task.rules.empty()) return;
  nodes_.resize(task.predicates.size());
  const std::vector<std::uint32_t> groups = groups_of_predicates(task);
  groups_.resize(*std::max_element(groups.begin(), groups.end()) + 1);
  for (PredicateId predicate = 0; predicate < nodes_.size(); ++predicate) {
    nodes_[predicate].group = groups[predicate];
    nodes_[predicate].is_static = !task.predicates[predicate].derived;
    groups_[groups[predicate]].stale = task.predicates[predicate].derived;
    groups_[groups[predicate]].heads.push_back(predicate);
  }
  for (const Schema& schema : task.schemas) {
    for (const Effect& effect : schema.effects) {
      for (const Atom& atom : effect.adds) nodes_[atom.predicate].is_static = false;
      for (const Atom& atom : effect.deletes) nodes_[atom.predicate].is_static = false;
    }
  }
  // A group at a time, so that a predicate's last reader tells whether the group has it as an input.
  std::vector<const Rule*> rules;
  rules.reserve(task.rules.size());
  for (const Rule& rule : task.rules) rules.push_back(&rule);
  std::ranges::stable_sort(rules, {}, [&](const Rule* rule) { return groups[rule->head.predicate]; });
  for (const Rule* rule : rules) add_rule(*rule);
}

void Derivation::add_rule(const Rule& rule) {
  const std::uint32_t id = nodes_[rule.head.predicate].group;
  Group& group = groups_[id];
  std::vector<VariableId> parameters(rule.parameter_count);
  std::iota(parameters.begin(), parameters.end(), 0);
  nodes_[rule.head.predicate].rules.push_back({&rule, binding_query(parameters, rule.body), std::nullopt});
  std::size_t parts = 0;
  for_each_part(rule.body, [&](const Condition& part) {
    if (++parts == kMostPartsToFollow) group.whole_runs_left = std::numeric_limits<std::size_t>::max();
    if (compares_fluents(task_, part) && (comparing_.empty() || comparing_.back() != id))
      comparing_.push_back(id);
    if (part.kind != Condition::Kind::atom) return;
    Node& input = nodes_[part.atom.predicate];
    if (input.group == id) {
      group.is_recursive = true;
      input.triggers.push_back(trigger_for(rule, part, part.atom.terms));
    } else if (input.readers.empty() || input.readers.back().group != id) {
      input.readers.push_back({id, static_cast<std::uint32_t>(group.inputs.size())});
      group.inputs.emplace_back().predicate = part.atom.predicate;
    }
  });
}

bool Derivation::is_static(const Condition& condition) const {
  bool found = true;
  for_each_part(condition, [&](const Condition& part) {
    found = found && !compares_fluents(task_, part) &&
            (part.kind != Condition::Kind::atom || nodes_[part.atom.predicate].is_static);
  });
  return found;
}

// A body that is true in one state and false in another has a literal that is too, whose fellow conjuncts all
// hold in the first and whose fellow disjuncts all fail in the second. A query runs in just one state, so of
// the other kind it uses the static ones. Under a `forall`, the disjuncts say more.
Derivation::Trigger Derivation::trigger_for(const Rule& rule, const Condition& literal,
                                            const std::vector<Term>& seed) const {
  const bool is_universal = is_under_forall(rule.body, literal);
  const bool is_inverse = is_universal && !groups_[nodes_[rule.head.predicate].group].is_recursive;
  const auto uses = [&](const Condition& fellow, bool is_conjunct) {
    return is_conjunct ? !is_inverse || is_static(fellow) : is_universal && (is_inverse || is_static(fellow));
  };
  return {&rule, &literal, update_query(rule, literal, seed, uses),
          !is_universal && literal.kind == Condition::Kind::atom, is_inverse};
}

void Derivation::add_triggers(std::uint32_t id) {
  Group& group = groups_[id];
  const auto add = [&](const Rule& rule, const Condition& part) {
    if (part.kind == Condition::Kind::atom) {
      const Node& node = nodes_[part.atom.predicate];
      if (node.group == id) return;
      evaluator_.relation(part.atom.predicate).record_flips();
      const Reader reader = *std::ranges::lower_bound(node.readers, id, {}, &Reader::group);
      if (!node.is_static)
        group.inputs[reader.input].triggers.push_back(trigger_for(rule, part, part.atom.terms));
    }
    if (!compares_fluents(task_, part)) return;
    evaluator_.record_old_values();
    const auto add_fluent = [&](const Expression& function) {
      if (!task_.functions[function.function].changes) return;
      std::vector<Term> seed = function.terms;
      for (Term& term : seed) term = term.is_variable ? part.atom.terms[term.index] : term;
      group.value_triggers.emplace(function.function, trigger_for(rule, part, seed));
    };
    for_each_function(task_.comparisons[part.atom.predicate].left, add_fluent);
    for_each_function(task_.comparisons[part.atom.predicate].right, add_fluent);
  };
  for (const PredicateId head : group.heads) {
    for (const RuleQueries& each : nodes_[head].rules)
      for_each_part(each.rule->body, [&](const Condition& part) { add(*each.rule, part); });
  }
  group.has_triggers = true;
}

void Derivation::mark_stale(std::uint32_t id) {
  if (std::exchange(groups_[id].stale, true)) return;
  for (pending_.assign(1, id); !pending_.empty();) {
    const Group& group = groups_[pending_.back()];
    pending_.pop_back();
    for (const PredicateId head : group.heads) {
      for (const Reader reader : nodes_[head].readers) {
        if (!std::exchange(groups_[reader.group].stale, true)) pending_.push_back(reader.group);
      }
    }
  }
}

void Derivation::pass_on_flips(PredicateId predicate) {
  Relation& relation = evaluator_.relation(predicate);
  if (relation.flips().empty()) return;
  for (const Reader reader : nodes_[predicate].readers) {
    Group& group = groups_[reader.group];
    // Its triggers count on that predicate to stay as it is.
    if (nodes_[predicate].is_static) group.whole_runs_left = std::max<std::size_t>(group.whole_runs_left, 1);
    if (group.whole_runs_left > 0) continue;
    Input& input = group.inputs[reader.input];
    input.is_touched.resize(relation.row_count());
    input.is_flipped.resize(relation.row_count());
    for (const Relation::Row row : relation.flips()) {
      if (!input.is_touched[row]) input.touched.push_back(row);
      input.is_touched[row] = true;
      input.is_flipped[row].flip();
    }
  }
  relation.forget_flips();
}

void Derivation::note_change(PredicateId predicate) {
  if (nodes_.empty()) return;
  for (const Reader reader : nodes_[predicate].readers) mark_stale(reader.group);
  pass_on_flips(predicate);
}

void Derivation::note_new_values() {
  const auto old_values = evaluator_.take_old_values();
  for (const std::uint32_t id : comparing_) {
    mark_stale(id);
    Group& group = groups_[id];
    if (old_values.empty()) group.whole_runs_left = std::max<std::size_t>(group.whole_runs_left, 1);
    for (const auto& [name, value] : old_values) {
      if (group.whole_runs_left == 0 && group.value_triggers.contains(name.first))
        group.old_values.try_emplace(name, value);
    }
  }
}

void Derivation::refresh(const Condition& condition) {
  if (nodes_.empty()) return;
  pending_.clear();
  const auto need = [&](PredicateId predicate) {
    if (std::exchange(groups_[nodes_[predicate].group].stale, false))
      pending_.push_back(nodes_[predicate].group);
  };
  for_each_literal(condition, [&](const Condition& part) { need(part.atom.predicate); });
  for (std::size_t next = 0; next < pending_.size();) {
    for (const Input& input : groups_[pending_[next++]].inputs) need(input.predicate);
  }
  std::sort(pending_.begin(), pending_.end());
  for (const std::uint32_t id : pending_) update(id);
}

}  // namespace bdpo2::pddl
