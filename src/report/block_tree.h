#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include "bdpo2/partial_order.h"

namespace bdpo2::report {

// How a partial order's blocks nest. Its nodes are the steps, then the blocks, then the root.
class BlockTree {
 public:
  using Node = std::size_t;

  explicit BlockTree(const PartialOrder& order)
      : step_count_(order.steps.size()),
        parents_(step_count_ + order.blocks.size() + 1),
        depths_(parents_.size()),
        children_(parents_.size()) {
    std::fill(parents_.begin(), parents_.end(), root());
    std::vector<std::size_t> largest_first(order.blocks.size());
    std::iota(largest_first.begin(), largest_first.end(), 0);
    std::stable_sort(largest_first.begin(), largest_first.end(),
                     [&](auto a, auto b) { return order.blocks[a].size() > order.blocks[b].size(); });
    for (const std::size_t block : largest_first) {
      attach(step_count_ + block, parents_[order.blocks[block].front()]);
      for (const Node step : order.blocks[block]) parents_[step] = step_count_ + block;
    }
    for (Node step = 0; step < step_count_; ++step) attach(step, parents_[step]);
  }

  std::size_t size() const { return parents_.size(); }
  Node root() const { return size() - 1; }
  bool is_step(Node node) const { return node < step_count_; }
  std::size_t depth(Node node) const { return depths_[node]; }
  const std::vector<Node>& children(Node node) const { return children_[node]; }

  struct Siblings {
    Node before;
    Node after;
  };

  // An ordering of two steps orders the largest blocks that hold one but not the other.
  Siblings lift(const PartialOrder::Ordering& ordering) const {
    Siblings pair{ordering.before, ordering.after};
    while (parents_[pair.before] != parents_[pair.after]) {
      Node& deeper = depths_[pair.before] > depths_[pair.after] ? pair.before : pair.after;
      deeper = parents_[deeper];
    }
    return pair;
  }

 private:
  void attach(Node node, Node parent) {
    parents_[node] = parent;
    depths_[node] = depths_[parent] + 1;
    children_[parent].push_back(node);
  }

  std::size_t step_count_;
  std::vector<Node> parents_;
  std::vector<std::size_t> depths_;
  std::vector<std::vector<Node>> children_;
};

}  // namespace bdpo2::report
