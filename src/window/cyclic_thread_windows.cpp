// The cyclic thread heuristic (section 4.2): what lies between two producers of one fact is often a detour.
#include <algorithm>

#include "window/stretch_windows.h"

namespace bdpo2 {

std::unique_ptr<WindowStrategy> make_cyclic_thread_windows(const StrategyInput& input, BlockKind kind) {
  auto windows = std::make_unique<StretchWindows>(input.plan, kind);
  const BlockGraph& graph = windows->graph();
  const Fact fact_count = input.plan.footprints.fact_count;
  const Rows<Step> producers = inverted(input.plan.footprints.adds, fact_count);
  // No window holds the initial step, so its consumers stand in for it (Definition 12).
  const auto first_consumers = Rows<Step>::grouped(fact_count, [&](auto emit) {
    for (const CausalLink& link : input.plan.links) {
      if (link.producer == kInitialStep && link.consumer != kGoalStep) emit(link.fact, link.consumer);
    }
  });

  std::vector<BlockGraph::Block> thread;
  for (Fact fact = 0; fact < fact_count; ++fact) {
    if (producers[fact].size() + (test_bit(input.plan.footprints.initial, fact) ? 1 : 0) < 2) continue;
    thread.clear();
    for (const Step step : first_consumers[fact]) thread.push_back(graph.block_of(step));
    for (const Step step : producers[fact]) thread.push_back(graph.block_of(step));
    std::sort(thread.begin(), thread.end(),
              [&](auto a, auto b) { return graph.first_step(a) < graph.first_step(b); });
    thread.erase(std::unique(thread.begin(), thread.end()), thread.end());
    for (const BlockGraph::Block& block : thread) windows->add_element({&block, 1});
    windows->close_sequence();
  }
  return windows;
}

}  // namespace bdpo2
