#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "task/grounder.h"

namespace bdpo2 {

struct Settings;

struct Tally {
  std::uint64_t attempts = 0;
  std::uint64_t improved = 0;
  double seconds = 0;

  Tally& operator+=(const Tally& more) {
    return *this = {attempts + more.attempts, improved + more.improved, seconds + more.seconds};
  }
};

// A plan that beats all earlier ones.
struct Discovery {
  GroundPlan plan;
  Cost cost = 0;
  std::string subplanner;
  std::string strategy;
};

// Of the edits that save cost on the leading plan.
struct EditTally {
  std::uint64_t landed = 0;
  std::uint64_t rebased = 0;  // The part of `landed` that was made on an older snapshot.
  std::uint64_t overtaken = 0;
  std::uint64_t lost = 0;
};

struct RunProgress {
  Cost lower_bound = 0;
  std::uint64_t attempts = 0;
  std::uint64_t expansions = 0;
  std::uint64_t restarts = 0;
};

enum class RunEnd { stopped, work_limit, optimal, unsolvable, exhausted };

struct RunOutcome {
  std::optional<GroundPlan> plan;  // Empty only if none was given and none found.
  RunEnd end = RunEnd::stopped;
  RunProgress progress;
  std::uint64_t work = 0;  // What counts towards the work limit.
  EditTally edits;
  std::map<std::string, Tally> subplanners;
  std::map<std::string, Tally> strategies;
  std::vector<double> busy_seconds;  // By worker.
  double serial_seconds = 0;         // In stages that admit one thread at a time.
  double compile_seconds = 0;        // Of windows to subproblems, by all workers.
  std::vector<std::string> faults;   // Exceptions and rejected plans. The run carried on without them.
};

// Called from worker threads, one call at a time.
struct RunListener {
  // Validates and publishes a plan. If it returns false the plan is a fault, and the last good one stands.
  std::function<bool(const Discovery&)> publish;
  std::function<void(const RunProgress&)> progress;        // Optional. At most every 50 ms.
  std::function<void(const std::string&)> idle_move = {};  // Optional. A move does not suit the task.
};

// `grounding.plan` without its loops and useless steps. It takes time about linear in the plan's length.
Discovery trim(const Grounding& grounding, std::size_t memory, const std::stop_token& stop);

// Improves `grounding.plan`, or without `has_plan` a plan that it finds itself, until `stop` is requested:
// the time limit is the caller's business. `search_memory` is what the run may
// allocate.
RunOutcome run_optimiser(const Grounding& grounding, bool has_plan, const Settings& settings,
                         std::size_t search_memory, const RunListener& listener, const std::stop_token& stop);

}  // namespace bdpo2
