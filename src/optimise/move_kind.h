// A move is a row of a table: where its windows come from, what solves them, and with how much effort.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "optimise/bandit.h"
#include "search/subplanner.h"
#include "task/grounder.h"
#include "window/window.h"

namespace bdpo2 {

// A subplanner, and how it is given a window.
struct Method {
  std::string_view name;
  std::vector<Subplanner> styles;  // Variants of one search, among which a bandit chooses.
  Scope scope = Scope::uncompiled;
  double share = 1;
  // Two at once on one subproblem would do the same work, so that is not allowed.
  bool is_systematic = false;
  // If not 0, it is also of use on windows larger than it can solve, while it has this much for each step.
  Ticks least_ticks_per_step = 0;
  std::string_view strategy = {};  // In the statistics, in place of the source's name.
  bool uses_crew = false;          // Several workers can share one attempt.
};

// What an attempt may spend. `growth` and `per_failure` make it grow with each attempt on the same
// subproblem.
struct Effort {
  Ticks first = 0;
  Ticks per_action = 0;           // Of the task.
  Ticks per_step = 0;             // Of the plan.
  Ticks per_action_and_step = 0;  // A search from scratch looks at every action at every step.
  double growth = 0;              // Times what the earlier ones have spent.
  Ticks per_failure = 0;
  // It grows to at most this many times what a worker has done in the whole run so far. 0: no limit.
  double most_of_run = 1;

  bool grows() const { return growth > 0 || per_failure > 0; }
  Ticks at_first(const GroundTask& task, std::size_t steps) const {
    return first + (per_action + per_action_and_step * steps) * task.action_count() + per_step * steps;
  }
};

enum class Windows {
  whole_plan,
  grown,   // Random ones, as large as each method can still solve.
  ranked,  // The paper's.
};

// Which solutions become edits.
enum class Accept {
  cheaper,
  equal,  // It is by drifting over plans of equal cost that a run leaves most local optima.
  any,    // A solution starts a new plan in the pool, if it is near enough to the best.
};

struct MoveKind {
  std::string_view name;  // For --moves. Kinds that differ only in effort share it.
  double share = 1;       // Of the time, before anything is known of the task.
  Windows windows = Windows::whole_plan;
  // None if the kind does not suit the task.
  std::function<std::vector<Method>(const Grounding&, Budget&)> methods;
  BanditPolicy policy = BanditPolicy::time_share;  // Among the methods.
  Effort effort;
  Accept accept = Accept::cheaper;
  bool starts_at_once = false;  // Others wait until their share has paid for half of their first effort.
  bool outlives_plan = false;   // An attempt goes on even if the plan is replaced.
  bool draws_on_peers = false;  // Its subplanners are shown other plans of the pool.
  bool runs_once = false;       // Until an attempt has had enough effort.
};

}  // namespace bdpo2
