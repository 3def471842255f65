// What a run reports.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "task/ground_task.h"

namespace bdpo2 {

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

// Of one worker. What is left of the run, it was idle.
struct WorkerTime {
  double working = 0;
  double waiting = 0;  // It had work, but no lock or no core.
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
  std::vector<WorkerTime> workers;
  double serial_seconds = 0;        // Of work in the nodes that admit one thread at a time.
  std::vector<std::string> faults;  // Exceptions and rejected plans. The run carried on without them.
};

// Called from the workers, one call at a time.
struct RunListener {
  // Validates and publishes a plan. If it returns false the plan is a fault, and the last good one stands.
  std::function<bool(const Discovery&)> publish;
  std::function<void(const RunProgress&)> progress;        // Optional. At most every 50 ms.
  std::function<void(const std::string&)> idle_move = {};  // Optional. A move does not suit the task.
};

}  // namespace bdpo2
