#pragma once

#include <optional>
#include <stop_token>

#include "api/deadline.h"
#include "bdpo2/optimise.h"

namespace bdpo2::api {

// Requests a stop at a run's time limit, target cost or stall limit, and tells afterwards which it was.
// One thread at a time may call it.
class StopRules {
 public:
  StopRules(const Options& options, std::stop_source& stop);

  // For the first plan and each better one.
  void note_plan(const PlanCost& cost);
  // A few times a second, once the set-up is over. A long set-up is thus no stall.
  void note_search();

  bool is_target_met() const { return is_target_met_; }
  // Why the run ended, given what the search made of it.
  Ending explain(Ending ending, bool has_caller_stopped) const;

 private:
  const Options& options_;
  std::stop_source& stop_;
  std::optional<Deadline> time_;
  std::optional<Deadline> stall_;
  bool has_plan_ = false;
  bool is_target_met_ = false;
};

}  // namespace bdpo2::api
