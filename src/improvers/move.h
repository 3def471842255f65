// A move is a row of a table: an improver, the searches that it uses, and their effort.
#pragma once

#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "optimise/improver.h"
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
  std::string_view strategy = {};  // In the statistics, in place of "whole-plan".
  // If not 0, its windows are stretches of the plan with this much effort for each step.
  Ticks ticks_per_step = 0;
  bool can_split = false;          // It can use several threads.
  bool follows_objective = false;  // On the whole plan. See Search::objective.
};
using Methods = std::vector<Method>;

// What has gone into one search of one subproblem.
struct History {
  unsigned running = 0;
  unsigned failures = 0;
  Ticks spent = 0;   // Running attempts count with all that they may spend.
  Ticks wanted = 0;  // See Search::wanted.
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
  // With one worker, it grows to at most this many times the run so far. 0: no limit.
  double most_of_run = 1;

  Ticks at_first(const GroundTask& task, std::size_t steps) const {
    return first + (per_action + per_action_and_step * steps) * task.action_count() + per_step * steps;
  }
  // 0 if the search could not finish in the time that is left.
  Ticks next(const Method& method, const GroundTask& task, std::size_t steps, const History& history,
             const Pace& pace) const;
};

// As many threads as it takes for the attempt to be short beside the run so far.
unsigned threads_for(const Method& method, Ticks effort, const Pace& pace);

// Which solutions an attempt hands in.
enum class Accept {
  cheaper,
  equal,  // It is by drifting over plans of equal cost that a run leaves most local optima.
  any,    // A solution starts a new plan in the pool.
};

class Toolkit;

struct Move {
  using Maker = std::function<std::unique_ptr<Improver>(const Move&, Methods, Toolkit&)>;

  std::string_view name;  // For --moves. Rows that differ only in effort share it.
  double share = 1;       // Of the time, before anything is known of the task.
  Maker improver;
  // None if the move does not suit the task. What they keep takes its memory from the budget's pool.
  std::function<Methods(const Grounding&, Budget&)> methods;
  Effort effort;
  Accept accept = Accept::cheaper;
  bool starts_at_once = false;  // Others wait until their share has paid for half of their first effort.
  bool outlives_plan = false;   // An attempt goes on even if the plan is replaced.
  bool plans_anew = false;      // It searches the whole task from its start.
  bool draws_on_peers = false;  // Its subplanners are shown other plans of the pool.
  // The other moves do not wait for its methods, and the rows of its name share them.
  bool is_slow_to_make = false;
  bool earns_share = false;         // Its share of the time grows for long after each saving.
  bool needs_beam_indexes = false;  // Those of the whole task.
};

// One file each.
std::unique_ptr<Improver> random_windows_improver(const Move& move, Methods methods, Toolkit& tools);
std::unique_ptr<Improver> whole_plan_improver(const Move& move, Methods methods, Toolkit& tools);
std::unique_ptr<Improver> fresh_starts_improver(const Move& move, Methods methods, Toolkit& tools);
std::unique_ptr<Improver> endless_search_improver(const Move& move, Methods methods, Toolkit& tools);

}  // namespace bdpo2
