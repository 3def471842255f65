// What a worker can be asked to do. The scheduler fills in a job, `run` does it without holding a lock, and
// the scheduler reads the fields marked as results. If `run` throws they keep their defaults.
#pragma once

#include <memory>
#include <variant>

#include "optimise/generation.h"
#include "optimise/worker.h"

namespace bdpo2 {

enum class Verdict {
  failed,       // It spent its budget, ran out of memory or was faulty.
  interrupted,  // It was told to stop, which says nothing of the window or the subplanner.
  optimal,
  improved,
};

// Looks for any plan.
struct FirstPlanJob {
  enum class Role { search, search_alone, stand_by };

  Role role = Role::search;
  bool tries_beams = false;
  Verdict verdict = Verdict::failed;  // Result.
  bool unsolvable = false;            // Result.
  void run(Worker& worker, Budget& budget);
};

// Makes a generation of the best plan.
struct DeorderJob {
  Incumbent::Plan best;
  std::shared_ptr<Generation> generation;  // Result.
  void run(Worker& worker, Budget& budget);
};

// Adds a batch of windows that pass the filter (Algorithm 5).
struct ExtractJob {
  std::shared_ptr<Generation> generation;
  std::size_t first_strategy = 0;
  unsigned added = 0;  // Result.
  void run(Worker& worker, Budget& budget);
};

// One subplanner's attempt on one window.
struct WindowJob {
  std::shared_ptr<Generation> generation;
  WindowDatabase::Claim window;
  std::size_t subplanner = 0;
  Verdict verdict = Verdict::failed;  // Result.
  void run(Worker& worker, Budget& budget);
};

// One subplanner's attempt on the best plan as a whole, with the task's true goal.
struct WholePlanJob {
  Incumbent::Plan best;
  std::size_t subplanner = 0;
  std::uint16_t tries = 0;
  Verdict verdict = Verdict::failed;  // Result.
  Cost cost = kInfiniteCost;          // Result: of the plan found.
  void run(Worker& worker, Budget& budget);
};

// Combines the improved windows of a generation.
struct MergeJob {
  std::shared_ptr<Generation> generation;
  void run(Worker& worker, Budget& budget);
};

// Raises the lower bound to the whole task's LM-cut value.
struct BoundJob {
  Ticks ticks = 0;
  bool cut_short = false;  // Result.
  void run(Worker& worker, Budget& budget);
};

// One or more moves of the walk, all of one kind.
struct WalkJob {
  const Walk::Arm* arm = nullptr;
  double promise = 0;  // Result.
  void run(Worker& worker, Budget& budget);
};

using Job =
    std::variant<FirstPlanJob, WalkJob, DeorderJob, ExtractJob, WindowJob, WholePlanJob, MergeJob, BoundJob>;

}  // namespace bdpo2
