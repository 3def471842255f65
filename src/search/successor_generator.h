#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "search/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

// Finds a state's applicable actions in a trie of preconditions. A node tests the facts of its children a
// word at a time, and where only a few actions are left they are checked without a branch.
class SuccessorGenerator {
 public:
  SuccessorGenerator(const GroundTask& task, Budget& budget);

  // Counts as an expansion. The list lasts until the next call.
  std::span<const ActionId> expand(StateView state);

 private:
  struct Node {
    std::uint32_t first_fork = 0;
    std::uint32_t end_fork = 0;
    std::uint32_t first_check = 0;
    std::uint32_t end_check = 0;
  };
  // The children whose facts lie in one word. They are numbered in the order of their bits.
  struct Fork {
    Word facts;
    std::uint32_t word;
    std::uint32_t first_child;
  };
  // What an action still needs of one word. Only the last of its checks names the action.
  struct Check {
    Word facts;
    std::uint32_t word;
    ActionId action;
  };

  // The low half of an entry is an action; the high half is scratch space for sorting.
  void build(std::uint32_t node, std::span<std::uint64_t> entries, std::size_t depth);
  void add_checks(ActionId action, std::size_t depth);

  const GroundTask& task_;
  Budget& budget_;
  MemoryClaim claim_;
  std::vector<Node> nodes_;
  std::vector<Fork> forks_;
  std::vector<Check> checks_;
  std::vector<std::uint32_t> reached_;
  std::vector<ActionId> applicable_;
  Charge facts_of_action_;
  Charge effects_of_action_;
};

}  // namespace bdpo2
