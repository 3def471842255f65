#pragma once

#include <span>
#include <utility>
#include <vector>

#include "task/objective.h"
#include "temporal/timetable.h"

namespace bdpo2::temporal {

// A sequence with no schedule costs at least this. It is finite, so that a run without a plan can work
// towards one.
constexpr Cost kUnscheduledCost = 10 * kEndOfTime;

// A sequence costs what the task's metric says of its schedule.
class Makespan final : public Objective {
 public:
  Makespan(const pddl::TimedTask& task, const Compilation& compilation, Timetable table);

  Judgement judge(std::span<const ActionId> plan) const override;
  std::vector<std::size_t> critical_steps(std::span<const ActionId> plan) const override;

  const Timetable& table() const { return table_; }
  int cost_decimals() const { return cost_decimals_; }
  // For the searches that add up the steps' costs.
  Cost stand_in(ActionId action) const;

 private:
  Timetable table_;
  int cost_decimals_;
  bool counts_ticks_;
  double per_unit_;  // Of the metric.
  double per_tick_;
  double past_metric_ = 0;  // Of the kept steps.
};

}  // namespace bdpo2::temporal
