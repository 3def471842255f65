#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "search/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

// Finds a state's applicable actions in a trie of preconditions, laid out flat in the order of a walk.
class SuccessorGenerator {
 public:
  SuccessorGenerator(const GroundTask& task, Budget& budget);

  // Counts as an expansion. The list lasts until the next call.
  std::span<const ActionId> expand(StateView state);

 private:
  struct Node {
    Fact fact;
    std::uint32_t next_sibling;  // Where the walk goes on if the fact is false.
    std::uint32_t first_action;  // The actions that need no more facts; they end where the next node's begin.
  };

  // The low half of an entry is an action; the high half is scratch space for sorting.
  void build(std::span<std::uint64_t> entries, std::size_t depth);

  const GroundTask& task_;
  Budget& budget_;
  MemoryClaim claim_;
  std::vector<Node> nodes_;
  std::vector<ActionId> actions_;
  State root_facts_;
  std::vector<std::uint32_t> root_of_fact_;
  std::vector<ActionId> applicable_;
  Ticks apply_ticks_;
};

}  // namespace bdpo2
