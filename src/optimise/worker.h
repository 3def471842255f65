#pragma once

#include <atomic>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "optimise/incumbent.h"
#include "optimise/settings.h"
#include "optimise/subproblem_memo.h"
#include "support/stopwatch.h"
#include "task/simulator.h"
#include "walk/walk.h"
#include "window/subproblem.h"

namespace bdpo2 {

// What all workers of a run share. Each member is read-only or thread-safe.
struct SharedState {
  SharedState(const Grounding& grounding, bool has_plan, const Settings& run_settings,
              std::size_t search_memory, std::function<bool(const Discovery&)> publish,
              const std::stop_token& stop = {});

  const GroundTask& task;
  const Settings& settings;
  const SubproblemCompiler compiler;  // For workers to copy.
  const std::size_t database_bytes;   // For each generation.
  FaultLog faults;
  Incumbent incumbent;
  SubproblemMemo memo;
  MemoryPool memory;
  std::atomic<Ticks> longest_attempt = kUnlimited;  // On a window; the scheduler sets it.
  std::optional<Walk> walk;                         // Empty if the settings name no move that suits the task.
};

// Who gets the credit for an attempt or a plan.
struct Credit {
  std::string_view subplanner;
  std::string_view strategy;
};

// The private state that jobs run on. One thread uses it at a time.
class Worker {
 public:
  Worker(SharedState& state, std::uint64_t seed) : shared(state), random(seed), simulator(state.task) {}

  SubproblemCompiler& compiler();
  Walker& walker();

  // Returns whether `plan` is the new best. Throws if it would be, but does not solve the task.
  bool offer(GroundPlan plan, const Credit& credit);

  void add_tally(const Credit& credit, const Tally& tally);
  void add_tallies_to(RunOutcome& outcome) const;
  std::uint64_t attempts() const { return attempts_; }
  // What its offers have saved since the last call, as gain_of counts it.
  double take_gain() { return std::exchange(gain_, 0); }

  SharedState& shared;
  Random random;
  Simulator simulator;

 private:
  std::optional<SubproblemCompiler> compiler_;  // Copied on first use, so that workers do it in parallel.
  std::optional<Walker> walker_;
  double gain_ = 0;
  std::map<std::string, Tally> subplanners_;
  std::map<std::string, Tally> strategies_;
  std::uint64_t attempts_ = 0;
};

}  // namespace bdpo2
