#include "pddl/tasks/missing_values.h"

#include <map>
#include <utility>
#include <vector>

#include "pddl/conditions.h"

namespace bdpo2::pddl {
namespace {

using Twins = std::map<PredicateId, PredicateId>;

enum class Reading { certainly, possibly };

Twins add_twins(LiftedTask& task) {
  std::vector<PredicateId> pending;
  std::map<PredicateId, std::vector<PredicateId>> readers;
  for (const Rule& rule : task.rules) {
    for_each_part(rule.body, [&](const Condition& part) {
      if (part.kind == Condition::Kind::comparison) pending.push_back(rule.head.predicate);
      if (part.kind == Condition::Kind::atom) readers[part.atom.predicate].push_back(rule.head.predicate);
    });
  }
  Twins twins;
  while (!pending.empty()) {
    const PredicateId predicate = pending.back();
    pending.pop_back();
    if (!twins.try_emplace(predicate, static_cast<PredicateId>(task.predicates.size())).second) continue;
    task.predicates.push_back(task.predicates[predicate]);
    pending.insert(pending.end(), readers[predicate].begin(), readers[predicate].end());
  }
  return twins;
}

// `condition` must be as it was written. Returns whether its two readings may differ.
bool read_as(Reading reading, Condition& condition, const Twins& twins) {
  if (condition.kind == Condition::Kind::comparison) {
    condition.if_undefined = reading == Reading::possibly;
    return true;
  }
  if (condition.kind == Condition::Kind::atom) {
    const auto twin = twins.find(condition.atom.predicate);
    if (twin == twins.end()) return false;
    // It is certainly false where it is not even possibly true.
    if ((reading == Reading::certainly) == condition.negated) condition.atom.predicate = twin->second;
    return true;
  }
  bool differs = false;
  for (Condition& part : condition.parts) differs |= read_as(reading, part, twins);
  return differs;
}

}  // namespace

void account_for_missing_values(LiftedTask& task) {
  if (task.comparisons.empty()) return;
  const Twins twins = add_twins(task);
  for (std::size_t index = 0, written = task.rules.size(); index < written; ++index) {
    Rule twin = task.rules[index];
    if (!twins.contains(twin.head.predicate)) continue;
    read_as(Reading::certainly, task.rules[index].body, twins);
    read_as(Reading::possibly, twin.body, twins);
    twin.head.predicate = twins.at(twin.head.predicate);
    task.rules.push_back(std::move(twin));
  }
  for (Schema& schema : task.schemas) {
    read_as(Reading::certainly, schema.precondition, twins);
    for (Effect& effect : schema.effects) {
      Condition certain = effect.condition;
      if (!read_as(Reading::certainly, certain, twins)) continue;
      effect.requirement = std::move(certain);
      read_as(Reading::possibly, effect.condition, twins);
    }
  }
  read_as(Reading::certainly, task.goal, twins);
}

}  // namespace bdpo2::pddl
