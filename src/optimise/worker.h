#pragma once

#include <map>
#include <optional>
#include <stop_token>
#include <string_view>

#include "optimise/move.h"
#include "optimise/pool.h"
#include "optimise/shared_search.h"
#include "support/stopwatch.h"

namespace bdpo2 {

// One try of one subplanner on one window. Each stage fills in its part.
struct Attempt {
  Attempt(MemoryPool& memory, const std::stop_token& stop, std::uint64_t expansions)
      : budget(kUnlimited, memory, stop, expansions), upkeep(kUnlimited, memory) {}

  Stopwatch watch;
  Budget budget;
  Budget upkeep;    // For Merge and restarts, which must not eat into a search's effort.
  Ticks noted = 0;  // The part of the budget's ticks that the restart rule has heard of.
  Delay news;       // What else it has yet to hear.
  Due due = Due::nothing;

  // select
  std::vector<Bandit::Pull> turns;  // The move's. On a challenger, its sponsor's comes first.
  TrajectoryPtr trajectory;         // Null while there is no plan.
  Move* move = nullptr;
  Move::Choice choice;
  SnapshotPtr base;
  SnapshotPtr newest;

  // cut
  std::optional<Proposal> proposal;
  WindowProblem problem;
  std::optional<WindowDatabase::Key> key;
  bool is_claimed = false;  // If not, there was nothing to do, and the later stages pass it on.
  Ticks effort = 0;
  unsigned crew = 1;  // The workers that share it.
  Peers peers;        // To draw on.
  std::optional<Subproblem> subproblem;

  // solve
  std::shared_ptr<SharedSearch> shared;  // If it has a crew.
  std::optional<GroundPlan> solution;    // Of the problem, unless it has been stored already.
  Cost stored_cost = kInfiniteCost;      // Of the last that was.
  Verdict verdict = Verdict::failed;
  bool was_easy = false;
  Ticks searched = 0;
  Ticks wanted = 0;
  double helped_seconds = 0;

  bool is_descent() const { return turns.size() > 1; }
  Credit credit() const;
};

// What one thread needs to itself.
struct Worker {
  Worker(const GroundTask& task, std::uint64_t seed) : random(seed), simulator(task) {}

  Random random;
  Simulator simulator;
  std::optional<SubproblemCompiler> compiler;  // Copied on first use, so that workers do it in parallel.
  std::optional<Attempt> attempt;
  unsigned idle_turns = 0;  // In a row.

  std::map<std::string_view, Tally> subplanners;
  std::map<std::string_view, Tally> strategies;
  double busy_seconds = 0;
  double serial_seconds = 0;
};

inline Credit Attempt::credit() const {
  const std::string_view own = choice.method->strategy.empty() ? proposal->strategy : choice.method->strategy;
  return {choice.method->name, own.empty() ? choice.source->name : own};
}

}  // namespace bdpo2
