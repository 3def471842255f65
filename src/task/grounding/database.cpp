#include "task/grounding/database.h"

#include <algorithm>
#include <array>

#include "pddl/expressions.h"

namespace bdpo2::grounding {

// It looks up a few values in trees.
constexpr std::uint64_t kWorkPerComparison = 20;
constexpr std::size_t kValuelessProposals = 1'000;

Database::Database(const pddl::LiftedTask& task, Effort& effort)
    : task_(task), effort_(effort), type_relations_(task.types.size()), type_members_(task.types.size()) {
  for (const pddl::Predicate& predicate : task.predicates) {
    new_relation(predicate.arity);
    changes_.push_back(predicate.derived);
  }
  for (const pddl::Schema& schema : task.schemas) {
    effort.spend(schema.effects.size());
    for (const pddl::Effect& effect : schema.effects) {
      for (const pddl::Atom& atom : effect.adds) changes_[atom.predicate] = true;
      for (const pddl::Atom& atom : effect.deletes) changes_[atom.predicate] = true;
    }
  }
  for (const pddl::GroundAtom& atom : task.initial) atoms(atom.predicate).insert(atom.objects);
  for (Relation& relation : relations_) {
    relation.seal();
    initial_counts_.push_back(relation.size());
  }
}

Relation& Database::equality() {
  if (equality_ == nullptr) {
    equality_ = &new_relation(2);
    for (pddl::ObjectId object = 0; object < task_.objects.size(); ++object) {
      equality_->insert(std::array{object, object});
    }
    equality_->seal();
  }
  return *equality_;
}

Relation& Database::objects_of(pddl::TypeId type) {
  Relation*& relation = type_relations_[type];
  if (relation == nullptr) {
    relation = &new_relation(1);
    for (const pddl::ObjectId object : task_.types[type].objects) relation->insert(std::array{object});
    relation->seal();
  }
  return *relation;
}

std::span<const Word> Database::members_of(pddl::TypeId type) {
  std::vector<Word>& members = type_members_[type];
  if (members.empty()) {
    members.resize(words_for(task_.objects.size()));
    for (const pddl::ObjectId object : task_.types[type].objects) set_bit(members, object);
  }
  return members;
}

std::optional<bool> Database::compare(const pddl::Atom& comparison, const Binding& binding) {
  effort_.spend(kWorkPerComparison);
  const std::optional<bool> truth =
      pddl::Valuation{task_.functions, substitute(comparison.terms, binding)}.holds(
          task_.comparisons[comparison.predicate]);
  if (!truth) ++valueless_comparisons_;
  return truth;
}

bool Database::may_propose(const pddl::Condition& filter, const Binding& binding) {
  const std::size_t before = valueless_comparisons_;
  return may_hold(filter, binding) || (valueless_comparisons_ > before && before < kValuelessProposals);
}

bool Database::may_hold(const pddl::Condition& condition, const Binding& binding) {
  using Kind = pddl::Condition::Kind;
  const pddl::Atom& atom = condition.atom;
  const auto part_may_hold = [&](const pddl::Condition& part) { return may_hold(part, binding); };
  switch (condition.kind) {
    case Kind::atom:
      return !is_static(atom.predicate) || (find(atom, binding) == kNone) == condition.negated;
    case Kind::equality:
      return (value_of(atom.terms[0], binding) == value_of(atom.terms[1], binding)) != condition.negated;
    case Kind::comparison:
      if (task_.comparisons[atom.predicate].reads_fluents) return true;
      return compare(atom, binding).value_or(condition.if_undefined != condition.negated) !=
             condition.negated;
    case Kind::conjunction:
      return std::all_of(condition.parts.begin(), condition.parts.end(), part_may_hold);
    case Kind::disjunction:
      return std::any_of(condition.parts.begin(), condition.parts.end(), part_may_hold);
    default:
      return true;
  }
}

}  // namespace bdpo2::grounding
