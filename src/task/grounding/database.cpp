#include "task/grounding/database.h"

#include <array>

namespace bdpo2::grounding {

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
  for (const pddl::GroundAtom& atom : task.initial) atoms(atom.predicate).insert(atom.objects, effort);
  for (Relation& relation : relations_) {
    relation.seal();
    initial_counts_.push_back(relation.size());
  }
}

Relation& Database::equality() {
  if (equality_ == nullptr) {
    equality_ = &new_relation(2);
    for (pddl::ObjectId object = 0; object < task_.objects.size(); ++object) {
      equality_->insert(std::array{object, object}, effort_);
    }
    equality_->seal();
  }
  return *equality_;
}

Relation& Database::objects_of(pddl::TypeId type) {
  Relation*& relation = type_relations_[type];
  if (relation == nullptr) {
    relation = &new_relation(1);
    for (const pddl::ObjectId object : task_.types[type].objects)
      relation->insert(std::array{object}, effort_);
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

}  // namespace bdpo2::grounding
