#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "bdpo2/options.h"
#include "bdpo2/task.h"

namespace bdpo2 {

enum class PlanFormat {
  pddl,  ///< One step a line, then "; cost = N (unit cost)" or "(general cost)" or "(makespan)".
  json,  ///< {"cost": 3, "steps": [{"action": "drive", "arguments": ["a", "b"], "cost": 3}]}
};

/// A plan that has passed validation.
struct Solution {
  Plan plan;
  PlanCost cost;
  double seconds = 0;      ///< Since `optimise` was called.
  std::string subplanner;  ///< What found it; both are empty for the plan that was given.
  std::string strategy;
  /// If a plan was given: how many of its steps are dropped, and how many added. Their order does not count.
  std::optional<std::size_t> changes = {};

  /// `Plan::from_text` reads either format back.
  std::string text(PlanFormat format = PlanFormat::pddl) const;
};

struct Statistics {
  struct Contribution {
    std::uint64_t attempts = 0;
    std::uint64_t improved = 0;
    double seconds = 0;
  };

  /// Counts of the changes to the best plan that save cost. `found` = `landed` + `overtaken` + `lost`.
  struct Edits {
    std::uint64_t found = 0;
    std::uint64_t landed = 0;
    std::uint64_t rebased = 0;    ///< The part of `landed` that was made on an older version of the plan.
    std::uint64_t overtaken = 0;  ///< Changes to the same steps, which save at least as much, landed instead.
    std::uint64_t lost = 0;
  };

  unsigned threads = 0;
  double setup_seconds = 0;  ///< Until the first subplanner could start.
  PlanCost lower_bound;      ///< No plan is cheaper. Where steps may gain, it is -10^18 units until a proof.
  std::uint64_t attempts = 0;
  std::uint64_t expansions = 0;
  std::uint64_t restarts = 0;

  // Filled when the run ends.
  std::map<std::string, Contribution> subplanners;
  std::map<std::string, Contribution> strategies;
  std::vector<double> busy_seconds;  ///< By worker: at work, after the set-up.
  double serial_seconds = 0;         ///< In stages that admit one thread at a time.
  std::vector<std::string> faults;   ///< Errors of the library that the run survived.
  Edits edits = {};
  std::vector<double> waiting_seconds = {};  ///< By worker: with work to do, but no lock or no core.
  std::vector<double> idle_seconds = {};     ///< By worker: with nothing to do.

  std::size_t fewest_changes = 0;  ///< With `closest`: no valid plan has fewer.
};

enum class Ending {
  optimal,  ///< It is proved that no plan is cheaper.
  time_limit,
  work_limit,
  memory_limit,
  stopped,
  exhausted,    ///< The chosen subplanners and windows have nothing left to try.
  target_cost,  ///< The plan meets the target, and is not proved optimal.
  stall_limit,
  closest,  ///< It is proved that no plan has fewer changes, or as few and a lower cost.
};

struct Result {
  Solution best;
  Ending ending = Ending::stopped;
  Statistics statistics;
  Options options = {};  ///< Those given, with the `threads` and `memory_limit` that a 0 stood for.
};

/// Each is optional. They are called one at a time, from any thread, and hold up the run while they work.
/// An exception from one ends the run and leaves through `optimise`.
struct Callbacks {
  std::function<void(const Solution&)> on_plan = {};        ///< The first plan, then each better one.
  std::function<void(const Statistics&)> on_progress = {};  ///< A few times a second.
  std::function<void(const std::string&)> on_warning = {};
};

/// Improves a plan until a limit is reached, `stop` is requested or the plan is proved optimal.
/// Throws Error: invalid_plan if the plan does not solve its task and is not to be repaired, or if a step to
/// keep fails; no_plan if no repair is found; bad_input for bad options.
Result optimise(const Plan& plan, const Options& options = {}, const Callbacks& callbacks = {},
                const std::stop_token& stop = {});

/// Finds a first plan and improves that. Throws Error (no_plan) if it finds none.
Result optimise(const Task& task, const Options& options = {}, const Callbacks& callbacks = {},
                const std::stop_token& stop = {});

}  // namespace bdpo2
