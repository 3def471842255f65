#include "api/stop_rules.h"

namespace bdpo2::api {

StopRules::StopRules(const Options& options, std::stop_source& stop) : options_(options), stop_(stop) {
  if (options.time_limit) time_.emplace(stop, *options.time_limit);
}

void StopRules::note_plan(const PlanCost& cost) {
  has_plan_ = true;
  if (stall_) stall_->restart();
  is_target_met_ = options_.target_cost && cost <= *options_.target_cost;
  if (is_target_met_) stop_.request_stop();
}

void StopRules::note_search() {
  if (options_.stall_limit && has_plan_ && !stall_) stall_.emplace(stop_, *options_.stall_limit);
  if (time_) time_->check();
  if (stall_) stall_->check();
}

Ending StopRules::explain(Ending ending, bool has_caller_stopped) const {
  if (is_target_met_) return Ending::target_cost;
  if (ending != Ending::stopped || has_caller_stopped) return ending;
  return stall_ && stall_->is_cause_of_stop() ? Ending::stall_limit : Ending::time_limit;
}

}  // namespace bdpo2::api
