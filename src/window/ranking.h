// Ranking policies (section 4.6): which windows to try first.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "support/random.h"
#include "window/block_graph.h"

namespace bdpo2 {

struct RankingInput {
  const BlockPlan& plan;
  const Window& window;
  Cost gap;  // The window's cost less its lower bound.
  Random& random;
};

struct RankingPolicy {
  std::string_view name;
  double (*score)(const RankingInput&);  // The lowest goes first.
};

// The paper's four in its order, then the random one.
std::span<const RankingPolicy> ranking_policies();

// The policy that one subplanner follows. It moves to the next after `patience` failures in a row.
class RankingRotation {
 public:
  RankingRotation(std::size_t policies, unsigned patience) : policies_(policies), patience_(patience) {}

  std::size_t current() const { return current_; }

  void record(bool improved) {
    failures_ = improved ? 0 : failures_ + 1;
    if (failures_ < patience_) return;
    failures_ = 0;
    current_ = (current_ + 1) % policies_;
  }

 private:
  std::size_t policies_;
  unsigned patience_;
  std::size_t current_ = 0;
  unsigned failures_ = 0;
};

}  // namespace bdpo2
