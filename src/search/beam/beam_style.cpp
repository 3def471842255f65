#include "search/beam/beam_style.h"

#include <algorithm>

namespace bdpo2 {

namespace {

using Successors = BeamStyle::Successors;

bool has_free_actions(const GroundTask& task) {
  return !task.costs_vary && std::find(task.costs.begin(), task.costs.end(), 0) != task.costs.end();
}

std::vector<BeamStyle> pattern_styles_for(const GroundTask& task) {
  if (!task.is_strips()) return {};
  std::vector<BeamStyle> styles = {
      {.successors = Successors::all, .relaxed_plan = 0, .goals_left = 0.1, .patterns = 2, .varied = true}};
  if (has_free_actions(task)) {
    styles.push_back(styles[0]);
    styles.back().successors = Successors::paid;
  }
  return styles;
}

}  // namespace

// What walks teach levels off far from the goal, so small differences in it have to count for more.
BeamStyle learning_style(const GroundTask& task, BeamStyle::Lesson lesson) {
  return {.successors = has_free_actions(task) ? Successors::paid : Successors::all,
          .relaxed_plan = 0,
          .learnt = lesson == BeamStyle::Lesson::walks ? 3.0 : 1.0,
          .lesson = lesson};
}

std::vector<BeamStyle> beam_styles_for(const GroundTask& task, BeamUse use) {
  if (use == BeamUse::with_patterns) return pattern_styles_for(task);
  const bool is_long = use == BeamUse::whole_task;
  std::vector<BeamStyle> styles = {
      {.successors = Successors::all, .relaxed_plan = 0, .goals_left = 2, .staleness = 3, .varied = true},
      {.distance_sum = 0.001, .varied = true},
      {.successors = Successors::all, .relaxed_plan = 1.5, .varied = is_long},
      {.relaxed_plan = 2, .goals_left = 1},
      {.weighting = Weighting::unit, .nearest_goal = 0.01, .goals_left = 0.1},
      {.relaxed_plan = 0, .distance_sum = 1, .varied = is_long},
      {.successors = Successors::focused, .relaxed_plan = 0, .nearest_goal = 0.5, .goals_left = 4},
  };
  if (has_free_actions(task)) {
    styles.push_back({.successors = Successors::paid, .relaxed_plan = 0, .goals_left = 2});
    styles.push_back({.successors = Successors::paid, .relaxed_plan = 1});
  }
  if (task.is_strips()) {
    for (const std::size_t forward : {0, 2}) {
      styles.push_back(styles[forward]);
      styles.back().is_backward = true;
    }
  }
  if (!is_long) {
    styles.push_back({.successors = Successors::all, .relaxed_plan = 0, .goals_left = 2});
    styles.push_back({.distance_sum = 0.001});
  }
  return styles;
}

}  // namespace bdpo2
