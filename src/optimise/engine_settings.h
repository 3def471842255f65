#pragma once

#include <cstdint>
#include <optional>

#include "optimise/restart_rule.h"

namespace bdpo2 {

struct EngineSettings {
  unsigned threads = 1;
  std::uint64_t seed = 0;
  std::uint64_t work_limit = kUnlimited;
  // The run ends once each worker has gone this long without a saving, or at a few times as much in all.
  Ticks longest_quiet = kUnlimited;
  // When the caller will stop the run. With several workers, none then starts more than it can finish.
  std::optional<double> seconds;
  // The same settings give the same run on any machine. With one worker they always do.
  bool must_repeat = false;
  MemoryPool::Spare spare_memory;
  RestartRule restart;
};

}  // namespace bdpo2
