#pragma once

#include <vector>

#include "search/heuristics/mutexes.h"
#include "search/space/nearness.h"
#include "search/space/twins.h"

namespace bdpo2 {

// What a search for a first plan may be given beside the task. Each may be null.
struct FirstPlanAids {
  const Rows<Fact>* mutex_groups = nullptr;  // As in Grounding.
  const Mutexes* mutexes = nullptr;
  Nearness* nearness = nullptr;
  bool* has_advanced = nullptr;  // For a search to set when it is steadily getting on.
  Twins* twins = nullptr;        // Not empty, and this search's own.

  bool allow_proofs() const { return twins == nullptr; }

  // Of the state to which the action has led.
  bool is_dead_end(const GroundTask& task, StateView state, ActionId action, Budget& budget) const {
    return mutexes != nullptr && mutexes->is_dead_end(task, state, action, budget);
  }

  void note_nearness(const GroundTask& task, StateView state) const {
    if (nearness != nullptr) nearness->note(task, state);
  }

  // Of the actions that differ only in which twin they use, one is enough.
  void drop_redundant(std::vector<ActionId>& applicable, StateView state) const {
    if (twins == nullptr) return;
    twins->look_at(state);
    std::erase_if(applicable, [&](ActionId action) { return twins->is_redundant(action); });
  }
};

}  // namespace bdpo2
