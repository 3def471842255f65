#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "bdpo2/task.h"

namespace bdpo2 {

enum class Preset { standard, paper };
enum class Deordering { none, step, block };
enum class Restart { delayed, immediate };

/// How to optimise. Each field stands for a command-line option.
struct Options {
  unsigned threads = 0;  ///< 0: the cores that this process may use.
  std::optional<std::chrono::duration<double>> time_limit = std::chrono::seconds(60);
  std::size_t memory_limit = 0;  ///< Bytes. 0: three quarters of what is available.
  std::uint64_t seed = 0;
  std::optional<std::uint64_t> work_limit;  ///< Expansions, over all threads.
  Preset preset = Preset::standard;
  std::vector<std::string> moves;  ///< What shares the time. Empty: all that the preset has.

  // The paper's experiments. Left empty, each follows the preset. Setting one runs the paper's algorithm
  // alone, unless `moves` says otherwise.
  std::optional<Deordering> deordering;
  std::optional<Restart> restart;
  std::vector<std::string> subplanners;
  std::vector<std::string> windowing;
  std::vector<std::string> ranking;
  std::string bandit;

  /// Further plans of the same Task. The run starts from the cheapest of all, and draws on the others.
  std::vector<Plan> also = {};

  /// Ends the run at a plan that costs at most this, which may be one that was given.
  std::optional<PlanCost> target_cost = {};
  /// Ends the run once the search has gone this long without a better plan. The set-up and the search for a
  /// first plan do not count.
  std::optional<std::chrono::duration<double>> stall_limit = {};

  /// The plan may be invalid, and have unknown steps. It guides the search for the cheapest valid one.
  bool repair = false;
  /// As `repair`, but the fewest changes to the plan come first, and the cost second.
  bool closest = false;
  /// The first so many steps of the plan have been carried out, and stay. Bounds and proofs are then about
  /// the plans that begin with them.
  std::size_t keep = 0;
};

}  // namespace bdpo2
