#include "window/action_index.h"

#include <algorithm>

namespace bdpo2 {
namespace {

// Freezing a fact rules out its consumers unseen, which makes a deleted precondition this much more telling.
constexpr std::size_t kConsumerPreference = 4;

bool deletes(const GroundTask& task, ActionId action, Fact fact) {
  return std::binary_search(task.deletes[action].begin(), task.deletes[action].end(), fact);
}

}  // namespace

ActionIndex::ActionIndex(const GroundTask& task) : action_of_effect(task.effects.size()) {
  std::vector<std::size_t> uses(task.fact_count);
  for (const Fact fact : task.preconditions.items()) ++uses[fact];
  std::vector<Fact> keys(task.action_count(), kNoFact);
  std::vector<bool> consumes(task.action_count());
  for (ActionId action = 0; action < task.action_count(); ++action) {
    std::size_t fewest = ~std::size_t{0};
    for (const Fact fact : task.preconditions[action]) {
      const bool deleted = deletes(task, action, fact);
      const std::size_t weight = uses[fact] * (deleted ? 1 : kConsumerPreference);
      if (weight >= fewest) continue;
      fewest = weight;
      keys[action] = fact;
      consumes[action] = deleted;
    }
    if (keys[action] == kNoFact) unconditional.push_back(action);
    std::fill(action_of_effect.begin() + task.effects.begin_of(action),
              action_of_effect.begin() + task.effects.end_of(action), action);
  }
  const auto file = [&](bool consuming) {
    return Rows<ActionId>::grouped(task.fact_count, [&](auto emit) {
      for (ActionId action = 0; action < task.action_count(); ++action) {
        if (keys[action] != kNoFact && consumes[action] == consuming) emit(keys[action], action);
      }
    });
  };
  consumers = file(true);
  readers = file(false);
  has_consumers = has_readers = State(task.fact_words());
  for (ActionId action = 0; action < task.action_count(); ++action) {
    if (keys[action] != kNoFact) set_bit(consumes[action] ? has_consumers : has_readers, keys[action]);
  }
  axioms_of_head = Rows<std::uint32_t>::grouped(task.fact_count, [&](auto emit) {
    for (std::uint32_t axiom = 0; axiom < task.axioms.size(); ++axiom) emit(task.axioms.heads[axiom], axiom);
  });
}

}  // namespace bdpo2
