// The paper's improver (Algorithm 5). It block-deorders a snapshot, extracts windows from it in batches,
// filters them by their LM-cut bound, and hands each subplanner those that it has tried least, best ranked
// first. The whole plan comes last each time: only it can prove the plan optimal.
#pragma once

#include <vector>

#include "bdpo2/options.h"
#include "improvers/move.h"
#include "window/ranking.h"
#include "window/strategy.h"

namespace bdpo2 {

// The numbers here are the paper's (section 3).
struct BlockSettings {
  Deordering deordering = Deordering::block;
  Ticks deorder_ticks = 300 * kTicksPerSecond;

  std::vector<StrategyKind> strategies;
  unsigned batch_windows = 20;                // An extraction ends with this many new windows,
  Ticks batch_ticks = 120 * kTicksPerSecond;  // or after this much work.
  Ticks filter_ticks = 15 * kTicksPerSecond;  // For the LM-cut bound of one window.
  Ticks compile_ticks = kUnlimited;           // A window whose subproblem takes longer is passed over.
  double refill_share = 0.75;                 // Extract when fewer of the windows than this are untried.

  std::vector<RankingPolicy> rankings;
  unsigned ranking_patience = 13;
  BanditPolicy policy = BanditPolicy::ucb1;  // Among the subplanners.
};

Move::Maker block_windows_improver(BlockSettings settings);

}  // namespace bdpo2
