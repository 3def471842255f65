#pragma once

#include <optional>

#include "search/rework/trial.h"
#include "search/subplanner.h"

namespace bdpo2::rework {

// The plan that one search is reworking, and its tools.
class Workshop {
 public:
  Workshop(Search& search, Ways& shared);

  // Starts from the steps if they are a plan, or else from their jobs with new setups. False if that fails.
  bool follow(std::span<const ActionId> steps);
  // Runs the trial, and pays a few debts if it fails for them. Empty unless the strain is at most that.
  std::optional<Judgement> judge_trial(double most_strain);
  Judgement judge_jobs();

  bool costs_add_up() const { return objective == nullptr && !task.costs_vary; }
  // At least 1 and at most `most`, with each doubling as likely as the next.
  Place draw_length(Place most) {
    const Place top = Place{1} << random.below(std::bit_width(most));
    return std::min(top + random.below(top), std::max<Place>(most, 1));
  }

  const Roles& roles;
  Ways& ways;
  const GroundTask& task;
  const Objective* const objective;
  Budget& budget;
  Random& random;
  World world{roles, budget};
  Mender mender{ways, world, budget, random};
  Variants variants{roles, budget};
  JobList jobs;
  Trial trial;

 private:
  bool run_trial(Cost most_cost);
  bool pay_debt();
  std::int64_t clutter_of(std::span<const ActionId> steps);
  Judgement judge(std::span<const ActionId> plan);
};

}  // namespace bdpo2::rework
