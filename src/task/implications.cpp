#include "task/implications.h"

#include <algorithm>
#include <cstdint>

namespace bdpo2 {

Implications::Implications(const GroundTask& task) : task_(task), may_be_lost_(task.fact_count) {
  adders_ = Rows<ActionId>::grouped(task.first_derived, [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      for (const Fact fact : task.adds[action]) emit(fact, action);
      for (std::uint32_t effect = task.effects.begin_of(action); effect < task.effects.end_of(action);
           ++effect) {
        for (const Fact fact : task.effects.adds[effect]) emit(fact, action);
      }
    }
  });
  std::vector<Fact> lost;
  const auto lose = [&](Fact fact) {
    if (!may_be_lost_[fact]) lost.push_back(fact);
    may_be_lost_[fact] = true;
  };
  std::ranges::for_each(task.deletes.items(), lose);
  std::ranges::for_each(task.effects.deletes.items(), lose);
  for (Fact comparison = 0; comparison < task.comparison_count; ++comparison)
    lose(task.first_derived + comparison);
  for (std::uint32_t axiom = 0; axiom < task.axioms.size(); ++axiom) {
    if (!task.axioms.negated_bodies[axiom].empty()) lose(task.axioms.heads[axiom]);
  }
  const Rows<std::uint32_t> users = inverted(task.axioms.bodies, task.fact_count);
  for (std::size_t next = 0; next < lost.size();) {
    for (const std::uint32_t axiom : users[lost[next++]]) lose(task.axioms.heads[axiom]);
  }
}

bool Implications::implies(Fact basic, Fact derived) const {
  const auto needs_it = [&](ActionId action) {
    return std::ranges::binary_search(task_.preconditions[action], derived);
  };
  return !may_be_lost_[derived] && !test_bit(task_.initial, basic) &&
         std::ranges::all_of(adders_[basic], needs_it);
}

}  // namespace bdpo2
