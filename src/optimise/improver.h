// All that the engine knows of the ways to find and improve plans.
//
// An improver makes jobs, and a job runs in slices. `Improver::next` and `Job::conclude` are called in the
// serial select node, so what they share needs no lock. `Job::work` runs beside other jobs, and may change
// only the job.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "merge/edit.h"
#include "optimise/bandit.h"
#include "optimise/window_database.h"
#include "search/subplanner.h"

namespace bdpo2 {

// Who gets the credit for an attempt or a plan.
struct Credit {
  std::string_view subplanner;
  std::string_view strategy;
};

// A plan that is no longer worked on, but whose parts may still be of use.
struct Peer {
  GroundPlan plan;
  Cost cost;
  State facts;  // That are true at some point of it.
};
using Peers = std::vector<std::shared_ptr<const Peer>>;

// How far the run has got, in the ticks of one worker.
struct Pace {
  unsigned workers = 1;
  Ticks done = 0;
  Ticks left = kUnlimited;  // A guess, until the time limit.
  Ticks most_effort = kUnlimited;
  Ticks least_job = 0;  // A shorter one is not worth handing out.
};

// The plan to work on. With no plan yet, both snapshots are empty.
struct View {
  SnapshotPtr base;    // To cut windows from.
  SnapshotPtr newest;  // The same, with the edits that have been merged since.
  const Peers& peers;
  Pace pace;
};

// What a job hears between its slices.
struct News {
  SnapshotPtr newest;              // Of its plan. Null if that has been given up.
  Cost best_cost = kInfiniteCost;  // Of any plan.
};

// What a job hands in. The engine takes it after each slice, and once more after `conclude`.
struct Findings {
  std::vector<EditPtr> edits;
  std::size_t improved_steps = 0;  // In the windows of those edits.
  unsigned failures = 0;           // Attempts that ended without a saving.
  SnapshotPtr plan;                // A new one for the pool.
  Ticks patience = 0;              // How long that may go without a saving.
  double promise = 0;              // A reward for the improver, in mean steps, though it has saved nothing.
  Cost lower_bound = 0;            // Of the task.
  bool is_hopeless = false;        // A search for a first plan has failed with effort to spare.
};

// What a job has to work with. The job may pause in `budget.exhausted()`, and go on on another worker.
struct Workbench {
  Workbench(Budget effort, std::uint64_t seed) : budget(std::move(effort)), random(seed) {}

  Budget budget;
  Random random;
  Threads threads;
  News news;
  WindowDatabase::Access windows;
  unsigned worker = 0;  // That runs the job until its next pause.

  // The job may set these. One is called at the end of each slice, and the other at the start of the next.
  std::function<void()> hand_in;
  std::function<bool()> is_still_wanted;
};

class Job {
 public:
  virtual ~Job() = default;

  virtual void work(Workbench& bench) = 0;
  // Also after `work` has thrown, or has been called off.
  virtual void conclude(const News& /*news*/) {}

  Ticks effort = 0;       // About what it will spend. It may raise this as it goes.
  Ticks next_effort = 0;  // The same for its improver's next job, if `conclude` knows that.
  unsigned threads = 1;   // The most that it can use.
  // The best plan may be waiting for it, so it keeps its thread when a wider job wants more.
  bool is_urgent = false;
  // It has no end of its own. Each time it has spent `effort`, it waits until its improver is chosen again.
  bool takes_turns = false;
  // Of the improver's own bandits. The engine charges them, and pays them for the edits that reach the plan.
  std::vector<Bandit::Pull> pulls;

  Findings findings;
  Credit credit;  // With no subplanner, the job is left out of the statistics.
  unsigned attempts = 0;
  unsigned improved = 0;
};
using JobPtr = std::unique_ptr<Job>;

class Improver {
 public:
  virtual ~Improver() = default;

  // Null if it has nothing to do for now. It keeps the time that it is owed.
  virtual JobPtr next(const View& view, Random& random) = 0;
  // Of the time, before anything has paid. With 0 it gets no more.
  virtual double share() const { return prior.share; }
  // If so, its time goes to those plans for as long as they challenge the leader.
  virtual bool makes_plans() const { return false; }

  Bandit::Prior prior;
};
using Improvers = std::vector<std::unique_ptr<Improver>>;

enum class Role {
  leader,      // It works on the best plan,
  challenger,  // or on one that may yet beat that,
  first_plan,  // or while there is none.
};

// Makes some improvers. Recipes run side by side, and each one's improvers start as soon as it is done. What
// they keep for the whole run takes its memory from the pool of the budget.
struct Recipe {
  Role role;
  std::function<Improvers(Budget&)> make;
};

}  // namespace bdpo2
