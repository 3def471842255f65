#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bdpo2/options.h"
#include "improvers/block_windows.h"
#include "improvers/move.h"
#include "optimise/engine_settings.h"

namespace bdpo2 {

// All that steers a run. A preset is nothing but values of these.
struct Settings : EngineSettings {
  std::vector<Move> moves;                  // For the leading plan.
  std::optional<Move> fallback;             // In their place, if none of them suits the task.
  std::vector<Move> descents;               // For challengers.
  std::vector<Move> first_plans;            // While there is no plan.
  std::size_t trims_plans_from = SIZE_MAX;  // Steps. See `trim`.
};

// These throw as check_options does.
Settings resolve_settings(const Options& options);
BlockSettings resolve_block_settings(const Options& options);

}  // namespace bdpo2
