#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "support/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

// A task's actions by their preconditions. A node tests the facts of its children a word at a time, and where
// only a few actions are left they are checked without a branch.
class PreconditionTrie {
 public:
  enum class Order {
    by_number,
    // First the facts that switch whole kinds of action on, then those that are false initially, and among
    // equals those that rule out most actions.
    selective_first,
  };
  struct Walk {
    std::size_t actions;
    Ticks ticks;  // For the caller to spend.
  };

  PreconditionTrie(const GroundTask& task, Order order, Budget& budget);

  std::size_t node_count() const { return nodes_.size(); }
  Ticks set_up_ticks() const { return set_up_ticks_; }

  // Lists the applicable actions. The list needs room for one more than the task has, and `scratch` for each
  // node.
  Walk find(StateView state, std::span<ActionId> list, std::span<std::uint32_t> scratch) const;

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
  void build(std::uint32_t node, std::span<std::uint64_t> entries, std::size_t depth,
             const Rows<Fact>& preconditions);
  void add_checks(ActionId action, std::span<const Fact> facts);

  MemoryClaim claim_;
  std::vector<Node> nodes_;
  std::vector<Fork> forks_;
  std::vector<Check> checks_;
  Ticks set_up_ticks_ = 0;
};

}  // namespace bdpo2
