// The causal followers heuristic (section 4.3): the producers of one fact, each with the steps it supplies.
#include <algorithm>
#include <utility>

#include "window/stretch_windows.h"

namespace bdpo2 {

std::unique_ptr<WindowStrategy> make_causal_follower_windows(const StrategyInput& input, BlockKind kind) {
  auto windows = std::make_unique<StretchWindows>(input.plan, kind);
  const BlockPlan& plan = input.plan;

  // A producer's place in the input plan, counting the initial step, and a block that follows it.
  using Follower = std::pair<Step, BlockGraph::Block>;
  const auto followers = Rows<Follower>::grouped(input.plan.footprints.fact_count, [&](auto emit) {
    const auto follow = [&](Fact fact, Step producer, Step step) {
      emit(fact, Follower{producer == kInitialStep ? 0 : producer + 1, windows->graph().block_of(step)});
    };
    for (Step step = 0; step < plan.actions.size(); ++step) {
      for (const Fact fact : plan.footprints.adds[step]) follow(fact, step, step);
    }
    for (const CausalLink& link : plan.links) {
      if (link.consumer != kGoalStep) follow(link.fact, link.producer, link.consumer);
    }
  });

  std::vector<Follower> sorted;
  std::vector<BlockGraph::Block> blocks;
  for (Fact fact = 0; fact < followers.size(); ++fact) {
    sorted.assign(followers[fact].begin(), followers[fact].end());
    std::sort(sorted.begin(), sorted.end());
    for (std::size_t index = 0; index < sorted.size(); ++index) {
      blocks.push_back(sorted[index].second);
      if (index + 1 < sorted.size() && sorted[index + 1].first == sorted[index].first) continue;
      windows->add_element(blocks);
      blocks.clear();
    }
    windows->close_sequence();
  }
  return windows;
}

}  // namespace bdpo2
