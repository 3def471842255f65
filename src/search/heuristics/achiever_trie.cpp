#include "search/heuristics/achiever_trie.h"

#include <algorithm>
#include <numeric>

namespace bdpo2 {
namespace {

// A fact that few operators need is seldom true, so it is the likeliest to end a walk early.
Rows<Fact> rarest_first(const Relaxation& relaxation) {
  Rows<Fact> rows;
  std::vector<Fact> row;
  for (std::uint32_t op = 0; op < relaxation.operator_count(); ++op) {
    row.assign(relaxation.preconditions[op].begin(), relaxation.preconditions[op].end());
    std::sort(row.begin(), row.end(), [&](Fact first, Fact second) {
      return std::pair(relaxation.users[first].size(), first) <
             std::pair(relaxation.users[second].size(), second);
    });
    row.resize(std::min(row.size(), AchieverTrie::kDeepest - 1));
    rows.add_row(row);
  }
  return rows;
}

// By fact: its achievers, with those that share a start of their preconditions side by side.
Rows<std::uint32_t> sorted_achievers(const Relaxation& relaxation, const Rows<Fact>& needs) {
  std::vector<std::pair<std::uint64_t, std::uint32_t>> order(needs.size());
  for (std::uint32_t op = 0; op < needs.size(); ++op) {
    order[op] = {std::uint64_t{needs[op][0]} << 32 | (needs[op].size() > 1 ? needs[op][1] : 0), op};
  }
  std::sort(order.begin(), order.end());
  return Rows<std::uint32_t>::grouped(relaxation.fact_count, [&](auto emit) {
    for (const auto& entry : order) {
      for (const Fact fact : relaxation.adds[entry.second]) emit(fact, entry.second);
    }
  });
}

// Puts first what many of a fact's achievers need, so that it is added up once and can rule them all out.
class PathMaker {
 public:
  PathMaker(const Rows<Fact>& needs, Fact fact_count) : needs_(needs), uses_(fact_count) {}

  template <typename Visit>
  void for_each_path(std::span<const std::uint32_t> ops, const Visit& visit) {
    for (const std::uint32_t op : ops) {
      for (const Fact fact : needs_[op]) ++uses_[fact];
    }
    // First those that all need, then those that a good part does, then the rest.
    const std::size_t many = std::max<std::size_t>(ops.size() / 3, 4);
    const auto rank_of = [&](Fact fact) {
      return uses_[fact] == ops.size() ? 0 : (uses_[fact] >= many ? 1 : 2);
    };
    order_.clear();
    for (const std::uint32_t op : ops) {
      std::uint32_t group = 0;
      for (const Fact fact : needs_[op]) group += rank_of(fact) == 1 ? fact + 1 : 0;
      order_.push_back(std::uint64_t{group} << 32 | order_.size());
    }
    if (!std::is_sorted(order_.begin(), order_.end())) std::sort(order_.begin(), order_.end());
    for (const std::uint64_t entry : order_) {
      const std::uint32_t op = ops[static_cast<std::uint32_t>(entry)];
      path_.clear();
      for (int rank = 0; path_.size() < needs_[op].size(); ++rank) {
        for (const Fact fact : needs_[op]) {
          if (rank_of(fact) == rank) path_.push_back(fact);
        }
      }
      visit(op, path_);
    }
    for (const std::uint32_t op : ops) {
      for (const Fact fact : needs_[op]) uses_[fact] = 0;
    }
  }

 private:
  const Rows<Fact>& needs_;
  std::vector<std::uint32_t> uses_;
  std::vector<std::uint64_t> order_;
  std::vector<Fact> path_;
};

}  // namespace

AchieverTrie::AchieverTrie(const Relaxation& relaxation, std::span<const std::uint32_t> weights,
                           Budget& budget)
    : first_node{0}, claim_(budget) {
  const Rows<Fact> needs = rarest_first(relaxation);
  const Rows<std::uint32_t> achievers = sorted_achievers(relaxation, needs);
  PathMaker maker(needs, relaxation.fact_count);
  for (Fact fact = 0; fact < relaxation.fact_count; ++fact) {
    if (claim_.cover(3 * (nodes.size() + achievers[fact].size()) * sizeof(Node)) && !budget.stopped()) {
      maker.for_each_path(achievers[fact], [&](std::uint32_t op, std::span<const Fact> path) {
        const ActionId action = relaxation.actions[op];
        add_path(path, op, static_cast<std::uint16_t>(action == kNoAction ? 0 : weights[action]));
      });
    }
    close_nodes(0);
    first_node.push_back(static_cast<std::uint32_t>(nodes.size()));
  }
  // Until here each node held the least weight below it.
  std::vector<std::uint16_t> above(kDeepest + 1);
  for (Node& node : nodes) {
    above[node.depth + 1] = node.weight;
    node.weight -= above[node.depth];
  }
  budget.spend(charge::kTrieSetUp() + charge::kTrieNeed(needs.size()) + charge::kTrieNode(nodes.size()) +
               charge::kTrieAchiever(achievers.items().size()));
}

void AchieverTrie::add_path(std::span<const Fact> path, std::uint32_t op, std::uint16_t weight) {
  // Operators end in leaves, so the last node of neither path is shared.
  std::size_t shared = 0;
  while (shared + 1 < std::min(path.size(), open_.size()) && nodes[open_[shared]].fact == path[shared]) {
    Node& node = nodes[open_[shared++]];
    node.weight = std::min(node.weight, weight);
  }
  close_nodes(shared);
  for (std::size_t depth = shared; depth < path.size(); ++depth) {
    open_.push_back(static_cast<std::uint32_t>(nodes.size()));
    nodes.push_back({path[depth], 0, kNoOperator, weight, static_cast<std::uint16_t>(depth)});
  }
  nodes.back().op = op;
}

void AchieverTrie::close_nodes(std::size_t depth) {
  for (; open_.size() > depth; open_.pop_back()) {
    nodes[open_.back()].next_sibling = static_cast<std::uint32_t>(nodes.size());
  }
}

}  // namespace bdpo2
