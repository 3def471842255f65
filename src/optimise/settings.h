#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

#include "bdpo2/options.h"
#include "optimise/bandit.h"
#include "search/subplanner.h"
#include "walk/walk.h"
#include "window/ranking.h"
#include "window/strategy.h"

namespace bdpo2 {

constexpr std::size_t kMaxSubplanners = 8;

struct NamedSubplanner {
  std::string name;
  std::function<std::remove_pointer_t<Subplanner>> search;  // Called from many threads at once.
};

// All that steers a run. The pipeline's numbers here are the paper's (section 3).
struct Settings {
  unsigned threads = 1;
  std::uint64_t seed = 0;
  std::uint64_t work_limit = kUnlimited;

  // For a run that is given no plan.
  std::function<decltype(find_first_plan)> first_planner = find_first_plan;
  // Every second worker tries beams for this long before it turns to `first_planner`.
  Ticks first_beam_ticks = 60 * kTicksPerSecond;

  // The walk's moves, and the pipeline's share of the time beside theirs. With no moves it has all of the
  // time.
  std::vector<MoveKind> moves;
  double pipeline_share = 0.7;

  Deordering deordering = Deordering::block;
  Ticks deorder_ticks = 300 * kTicksPerSecond;

  std::vector<StrategyKind> strategies;
  unsigned batch_windows = 20;                // An extraction ends with this many new windows,
  Ticks batch_ticks = 120 * kTicksPerSecond;  // or after this much work.
  Ticks filter_ticks = 15 * kTicksPerSecond;  // For the LM-cut bound of one window.
  double refill_share = 0.75;                 // Extract when fewer of the windows than this are untried.

  std::vector<RankingPolicy> rankings;
  unsigned ranking_patience = 13;

  std::vector<NamedSubplanner> subplanners;  // From one to kMaxSubplanners.
  BanditPolicy bandit = BanditPolicy::ucb1;
  // Each retry of a window gets the last budget times the factor, plus the increment.
  Ticks first_attempt_ticks = 15 * kTicksPerSecond;
  Ticks retry_factor = 1;
  Ticks retry_increment = 15 * kTicksPerSecond;

  Restart restart = Restart::delayed;
  double restart_cover = 0.5;
  unsigned restart_patience = 39;

  Ticks attempt_ticks(unsigned earlier_tries) const;
};

// Throws as check_options does.
Settings resolve_settings(const Options& options);

}  // namespace bdpo2
