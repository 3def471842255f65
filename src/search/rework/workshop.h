#pragma once

#include <optional>

#include "search/rework/trial.h"
#include "search/subplanner.h"

namespace bdpo2::rework {

// The plan that one search is reworking, and its tools.
class Workshop {
 public:
  Workshop(Search& search, Ways& shared);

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
  bool pay_debt();
  Judgement judge(std::span<const ActionId> plan);
};

}  // namespace bdpo2::rework
