#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bdpo2/options.h"
#include "optimise/move_kind.h"
#include "optimise/ranked_windows.h"
#include "optimise/restart_rule.h"

namespace bdpo2 {

// All that steers a run. A preset is nothing but values of these.
struct Settings {
  unsigned threads = 1;
  std::uint64_t seed = 0;
  std::uint64_t work_limit = kUnlimited;
  // The run ends once each worker has gone this long without a saving, or at a few times as much in all.
  Ticks patience = kUnlimited;
  // When the caller will stop the run. With several workers, none then starts more than it can finish.
  std::optional<double> seconds;
  MemoryPool::Spare spare_memory;

  std::vector<MoveKind> moves;              // For the leading plan.
  std::vector<MoveKind> fallback;           // In their place, if none of them suits the task.
  std::vector<MoveKind> descents;           // For challengers.
  std::vector<MoveKind> first_plans;        // While there is no plan.
  std::size_t trims_plans_from = SIZE_MAX;  // Steps. See `trim`.
  RankingSettings ranking;
  RestartRule restart;
};

// Throws as check_options does.
Settings resolve_settings(const Options& options);

}  // namespace bdpo2
