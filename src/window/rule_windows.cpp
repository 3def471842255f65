// The rule-based heuristic (section 4.1): a block with its neighbours and the blocks unordered with it.
#include <algorithm>
#include <array>
#include <numeric>

#include "window/strategy.h"

namespace bdpo2 {
namespace {

using Block = BlockGraph::Block;

// Whose immediate predecessors, or successors, a rule takes.
enum class Of { none, block, group };

struct Rule {
  bool unordered;  // Whether the group is the block and those unordered with it, or the block alone.
  Of predecessors;
  Of successors;
};

// In the order of use, which alternates between small and large windows.
constexpr std::array<Rule, 10> kRules{{
    {false, Of::none, Of::none},   // Rule 1
    {true, Of::group, Of::group},  // Rule 10
    {false, Of::block, Of::none},  // Rule 2
    {true, Of::none, Of::group},   // Rule 9
    {false, Of::none, Of::block},  // Rule 3
    {true, Of::group, Of::none},   // Rule 8
    {true, Of::none, Of::none},    // Rule 4
    {true, Of::block, Of::block},  // Rule 7
    {true, Of::block, Of::none},   // Rule 5
    {true, Of::none, Of::block},   // Rule 6
}};

class RuleWindows final : public WindowStrategy {
 public:
  RuleWindows(const BlockPlan& plan, BlockKind kind) : graph_(plan, kind), order_(graph_.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    std::sort(order_.begin(), order_.end(), [&](Block a, Block b) {
      if (graph_.step_count(a) != graph_.step_count(b)) return graph_.step_count(a) > graph_.step_count(b);
      return kind == BlockKind::basic ? graph_.first_step(a) < graph_.first_step(b)
                                      : graph_.first_step(a) > graph_.first_step(b);
    });
  }

  std::uint64_t size() const override { return order_.size() * kRules.size(); }

  Window window(std::uint64_t number) const override {
    const Block block = order_[number / kRules.size()];
    const Rule rule = kRules[number % kRules.size()];
    const std::vector<Block> group = rule.unordered ? with_unordered(block) : std::vector<Block>{block};

    BlockGraph::Marks chosen(graph_.size());
    for (const Block member : group) {
      chosen[member] = 1;
      const auto take = [&](Of whose, const Rows<Block>& neighbours) {
        if (whose == Of::none || (whose == Of::block && member != block)) return;
        for (const Block neighbour : neighbours[member]) chosen[neighbour] = 1;
      };
      take(rule.predecessors, graph_.predecessors());
      take(rule.successors, graph_.successors());
    }
    return graph_.window_around(chosen);
  }

 private:
  std::vector<Block> with_unordered(Block block) const {
    BlockGraph::Marks alone(graph_.size());
    alone[block] = 1;
    const auto earlier = graph_.ancestors(alone);
    const auto later = graph_.descendants(alone);
    std::vector<Block> group{block};
    for (Block other = 0; other < graph_.size(); ++other) {
      if (earlier[other] == 0 && later[other] == 0) group.push_back(other);
    }
    return group;
  }

  BlockGraph graph_;
  std::vector<Block> order_;
};

}  // namespace

std::unique_ptr<WindowStrategy> make_rule_windows(const StrategyInput& input, BlockKind kind) {
  return std::make_unique<RuleWindows>(input.plan, kind);
}

}  // namespace bdpo2
