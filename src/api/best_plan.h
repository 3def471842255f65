#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "api/searched_task.h"
#include "bdpo2/optimise.h"
#include "support/stopwatch.h"

namespace bdpo2 {

struct Discovery;

namespace api {

enum class Publication {
  accepted,
  no_better,  // No fault: the search may count in rounded costs, or be working towards a schedule.
  invalid,    // Or it does not cost what the search said.
};

// Holds the best plan of a run. No plan gets to the caller but through here, after validation.
class BestPlan {
 public:
  BestPlan(const SearchedTask& task, const Ranking& ranking, const Stopwatch& clock,
           std::function<void(const Solution&)> on_plan)
      : task_(task), ranking_(ranking), clock_(clock), on_plan_(std::move(on_plan)) {}

  // Throws Error for a plan that is invalid or was read for another task.
  void start_from_best_of(const std::vector<Plan>& plans);
  // Publishes the best plan's sequence with each step as early as it can be, if the task is timed.
  void reschedule();
  // After the searched task has changed.
  void restate();
  Publication publish(const Grounding& grounding, const Discovery& discovery);

  explicit operator bool() const { return best_.has_value(); }
  const Solution& operator*() const { return *best_; }
  const Solution* operator->() const { return &*best_; }
  // As a plan of the searched task. A given timed plan may have none.
  const std::optional<pddl::LiftedPlan>& steps() const { return steps_; }
  // The given plans that the run did not start from, the best first, as plans of the searched task.
  std::vector<pddl::LiftedPlan> other_plans() const;

  // Whether a step of that plan or of one of the others improves the metric.
  bool has_gains() const;

  // Those in which to ground the task for a search for a better plan.
  int cost_decimals() const;
  // Whether the best plan has become so cheap that a new grounding would round costs much less, or gains too
  // much for the credit.
  bool has_outgrown(const Grounding& grounding) const;

 private:
  // `cost` is what the plan must cost, if that is known exactly.
  Publication publish(pddl::LiftedPlan steps, std::optional<Cost> cost, const std::string& subplanner,
                      const std::string& strategy);
  void accept(const Solution& solution);

  const SearchedTask& task_;
  const Ranking& ranking_;
  const Stopwatch& clock_;
  std::function<void(const Solution&)> on_plan_;
  std::optional<Solution> best_;
  std::optional<pddl::LiftedPlan> steps_;
  std::vector<Solution> others_;
};

}  // namespace api
}  // namespace bdpo2
