#pragma once

#include <string>
#include <vector>

#include "api/best_plan.h"
#include "task/grounder.h"

namespace bdpo2::api {

// What a run has proved of the user's task. A search's bound holds for that only if the grounding leaves
// nothing out and rounds nothing. The bounds are kept in the run's statistics.
class Proofs {
 public:
  Proofs(const SearchedTask& task, const Ranking& ranking, const BestPlan& best, Statistics& statistics);

  // What holds without a search, once there is a plan.
  void note_plan();
  // Returns the warnings that it calls for. Some may have been given before.
  std::vector<std::string> note_grounding(const Grounding& grounding);
  // `closeness` is that of the round, if the run is after the closest plan.
  void note_bound(const Grounding& grounding, Cost bound, const Closeness* closeness);
  // The best plan is optimal in a complete grounding, at the cost `bound`.
  void note_optimum(Cost bound, const Closeness* closeness);
  // After that, for a task with gains.
  void note_no_gain_past_credit();

  bool is_optimal() const;
  bool is_closest() const { return is_closest_; }
  bool numbers_are_rounded() const { return numbers_are_rounded_; }
  bool may_miss_gains() const { return task_.lifted().may_gain && !has_ruled_out_gains_; }

 private:
  // Whether a complete grounding has just the task's plans, which the sequences of a timed task are not,
  bool has_true_plans() const;
  // and their costs too, as far as the credit goes,
  bool has_true_costs() const;
  // and whether a bound on those is one on the user's costs.
  bool bounds_costs() const;

  const SearchedTask& task_;
  const Ranking& ranking_;
  const BestPlan& best_;
  Statistics& statistics_;
  bool is_closest_ = false;
  bool has_ruled_out_gains_ = false;
  bool numbers_are_rounded_ = false;
  bool has_named_values_ = false;  // Each part of a large task would name others.
};

}  // namespace bdpo2::api
