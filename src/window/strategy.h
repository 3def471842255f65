// Windowing strategies (sections 4.1 to 4.4). A strategy is an immutable numbered list of windows, each made
// on demand. So its state is one counter, any number of threads can draw from it, and a number is all that
// has to be stored of a window. A new strategy is one file, and one line in strategy.cpp.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "window/block_graph.h"

namespace bdpo2 {

class WindowStrategy {
 public:
  virtual ~WindowStrategy() = default;

  virtual std::uint64_t size() const = 0;
  // Never empty inside. Two numbers may give the same window. Takes time linear in the plan.
  virtual Window window(std::uint64_t number) const = 0;
};

// The strategy refers to `plan`, which must outlive it.
struct StrategyInput {
  const GroundTask& task;
  const BlockPlan& plan;
  std::uint64_t seed = 0;
};

struct StrategyKind {
  std::string_view name;
  std::string_view heuristic;  // Names the strategy together with its twin over the other kind of block.
  BlockKind blocks;
  std::unique_ptr<WindowStrategy> (*make)(const StrategyInput&, BlockKind);
};

// The paper's six in its order, then random windows.
std::span<const StrategyKind> strategy_kinds();

std::unique_ptr<WindowStrategy> make_rule_windows(const StrategyInput& input, BlockKind kind);
std::unique_ptr<WindowStrategy> make_cyclic_thread_windows(const StrategyInput& input, BlockKind kind);
std::unique_ptr<WindowStrategy> make_causal_follower_windows(const StrategyInput& input, BlockKind kind);
std::unique_ptr<WindowStrategy> make_random_windows(const StrategyInput& input, BlockKind kind);

}  // namespace bdpo2
