// The blocks of a plan while it is being deordered. Unlike a BlockPlan's, their children can still change.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "deorder/block_plan.h"

namespace bdpo2 {

class BlockTree {
 public:
  explicit BlockTree(std::size_t step_count) : step_count_(step_count) {}

  std::size_t node_count() const { return step_count_ + children_.size(); }
  bool is_step(Node node) const { return node < step_count_; }
  const std::vector<Node>& children_of(Node block) const { return children_[block - step_count_]; }
  void set_children(Node block, std::vector<Node> children) {
    children_[block - step_count_] = std::move(children);
  }

  Node add_block(std::vector<Node> children) {
    children_.push_back(std::move(children));
    return static_cast<Node>(node_count() - 1);
  }

 private:
  std::size_t step_count_;
  std::vector<std::vector<Node>> children_;
};

// The steps of a node, in the order of the children. `Tree` is a BlockTree or a BlockPlan.
template <typename Tree>
std::vector<Step> flatten(const Tree& tree, Node root) {
  std::vector<Step> steps;
  std::vector<Node> pending{root};
  while (!pending.empty()) {
    const Node node = pending.back();
    pending.pop_back();
    if (tree.is_step(node)) {
      steps.push_back(node);
    } else {
      const auto& children = tree.children_of(node);
      pending.insert(pending.end(), children.rbegin(), children.rend());
    }
  }
  return steps;
}

}  // namespace bdpo2
