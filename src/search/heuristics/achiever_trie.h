#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "search/heuristics/relaxation.h"

namespace bdpo2 {

// For each fact, a trie of the preconditions of the operators that add it, laid out flat in the order of a
// walk. A walk that sums distances on its way down can skip every operator below a node whose sum is already
// too large.
struct AchieverTrie {
  static constexpr std::uint32_t kNoOperator = ~std::uint32_t{0};
  // Longer preconditions are cut short, which suits a guide for search.
  static constexpr std::size_t kDeepest = 1024;

  struct Node {
    Fact fact;
    std::uint32_t next_sibling;
    std::uint32_t op;      // The operator whose preconditions end here, or kNoOperator.
    std::uint16_t weight;  // The least weight below this node, less that below its parent.
    std::uint16_t depth;
  };

  // `weights` is by action, and each fits 16 bits.
  AchieverTrie(const Relaxation& relaxation, std::span<const std::uint32_t> weights, Budget& budget);

  std::vector<Node> nodes;
  std::vector<std::uint32_t> first_node;  // Fact f has the nodes [first_node[f], first_node[f + 1]).

 private:
  void add_path(std::span<const Fact> path, std::uint32_t op, std::uint16_t weight);
  void close_nodes(std::size_t depth);

  MemoryClaim claim_;
  std::vector<std::uint32_t> open_;  // The nodes of the path last added.
};

}  // namespace bdpo2
