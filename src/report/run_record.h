#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bdpo2/optimise.h"
#include "support/no_plan.h"

namespace bdpo2::report {

// A plan of the run, without its steps.
struct Milestone {
  double seconds = 0;
  PlanCost cost;
  std::size_t steps = 0;
  std::string subplanner;
  std::string strategy;
  std::optional<std::size_t> changes = {};
};

// All that is reported of a run. Its times count from the start of the process.
struct RunRecord {
  std::optional<Options> options;   // With the defaults filled in; empty before the run has begun.
  std::vector<std::string> inputs;  // The names of the task's files, and of the plan's.
  std::vector<std::string> also;    // Those of the further plans.
  std::optional<Task> task;         // Once it has been read.
  std::optional<Plan> given;        // Likewise. It need not be valid.
  std::optional<Solution> first;
  std::optional<Solution> best;
  std::vector<Milestone> milestones;  // The first plan, then each improvement.
  Statistics statistics;
  Ending ending = Ending::stopped;
  bool unsolvable = false;  // It is proved that the task has no plan.
  double wall_seconds = 0;
  std::size_t peak_memory = 0;

  void add(const Solution& solution) {
    if (!first) first = solution;
    best = solution;
    milestones.push_back({solution.seconds, solution.cost, solution.plan.size(), solution.subplanner,
                          solution.strategy, solution.changes});
  }

  bool wants_closest() const { return options && options->closest; }
  // Then what has become of the given plan's steps is worth telling.
  bool is_repair() const { return given && options && (options->repair || options->closest); }
  bool has_fewest_changes() const {
    return wants_closest() && best && best->changes == statistics.fewest_changes;
  }

  // The library cannot know why it was told to stop, so then the ending stays.
  void end_without_plan(const Error& error) {
    unsolvable = dynamic_cast<const Unsolvable*>(&error) != nullptr;
    const auto* ended = dynamic_cast<const EndedWithoutPlan*>(&error);
    const Ending cause = ended != nullptr ? ended->ending() : Ending::exhausted;
    if (cause != Ending::stopped) ending = cause;
  }

  // In percent of the first plan's cost.
  double saving(const PlanCost& cost) const {
    const double before = first->cost.value();
    return before == 0 ? 0 : 100 * (before - cost.value()) / std::abs(before);
  }

  // "80 -> 100", with that arrow. Empty if the task's metric is just the cost.
  std::string metric_change(std::string_view arrow) const {
    const auto before = first->plan.task().metric_at(first->cost);
    const auto after = best->plan.task().metric_at(best->cost);
    if (!before || !after || (*before == first->cost && *after == best->cost)) return {};
    return before->text().append(arrow).append(after->text());
  }

  // Where steps may gain, there is none until the plan is proved optimal.
  bool has_lower_bound() const { return statistics.lower_bound.units > 0; }
};

}  // namespace bdpo2::report
