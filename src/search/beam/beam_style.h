#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "search/heuristics/relaxation.h"

namespace bdpo2 {

// How a beam ranks states and which successors it looks at.
struct BeamStyle {
  enum class Successors : std::uint8_t {
    all,
    helpful,  // Those that add something that the relaxed plan needs.
    focused,  // The same, with a relaxed plan for the nearest goals only.
    paid,     // Whole operations, however a domain splits them up (search/space/paid_steps.h).
  };
  // How the beam learns an estimate of its own before it starts (search/heuristics/learning.h).
  enum class Lesson : std::uint8_t {
    none,
    trials,           // From runs towards the goal that follow the estimate so far.
    anchored_trials,  // From the known plan too, which keeps the estimate sound where no trial gets through.
    walks,            // From random walks that start at the goal. Those suit puzzles that can be undone.
  };

  Successors successors = Successors::helpful;
  Weighting weighting = Weighting::cost_plus_one;
  // A state's score is the weight of its path plus these multiples of its estimates.
  double relaxed_plan = 1;
  double distance_sum = 0;
  double nearest_goal = 0;
  double goals_left = 0;  // Each counts as a mean step.
  double patterns = 0;    // Pattern databases, which are built for this beam. Only for STRIPS tasks.
  double learnt = 0;      // The estimate that the lesson gives.
  double staleness =
      0;                // The mean steps that it costs a state not to be novel (search/space/pair_novelty.h).
  bool varied = false;  // Expands first the states that have a fact which no better one of their layer has.
  // Searches from the end of the known plan to its start. Dead ends and FF's blind spots are often other ones
  // that way. Only for STRIPS tasks.
  bool is_backward = false;
  // Ranks states by the known plan alone (search/heuristics/plan_guide.h), and varies them by their debts.
  bool is_guided = false;
  Lesson lesson = Lesson::none;
  Balancing balancing = Balancing::on;

  bool takes_a_layer(const GroundTask& task, ActionId action) const {
    return successors != Successors::paid || task.costs[action] > 0;
  }
  std::size_t layers_of(const GroundTask& task, std::span<const ActionId> plan) const {
    return std::count_if(plan.begin(), plan.end(),
                         [&](ActionId action) { return takes_a_layer(task, action); });
  }
  bool needs_relaxation() const {
    return relaxed_plan > 0 || distance_sum > 0 || nearest_goal > 0 || successors == Successors::helpful ||
           successors == Successors::focused;
  }
};

// Variety pays in a long search, and is often just a cost in the short one of a window.
enum class BeamUse { window, whole_task, with_patterns };

BeamStyle learning_style(const GroundTask& task, BeamStyle::Lesson lesson);

constexpr BeamStyle kGuidedStyle{
    .successors = BeamStyle::Successors::all, .relaxed_plan = 0, .varied = true, .is_guided = true};

// No one style suits all domains, so a run finds out which of these suits its task.
std::vector<BeamStyle> beam_styles_for(const GroundTask& task, BeamUse use);

}  // namespace bdpo2
