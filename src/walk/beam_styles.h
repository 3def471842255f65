#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "search/beam_style.h"

namespace bdpo2 {

// No one style suits all domains, so a run finds out which of these suits its task.
inline constexpr std::array kBeamStyles = {
    BeamStyle{.successors = BeamStyle::Successors::all, .relaxed_plan = 0, .goals_left = 2},
    BeamStyle{.distance_sum = 0.001},
    BeamStyle{.successors = BeamStyle::Successors::all, .relaxed_plan = 1.5},
    BeamStyle{.relaxed_plan = 2, .goals_left = 1},
    BeamStyle{.weighting = Weighting::unit, .nearest_goal = 0.01, .goals_left = 0.1},
    BeamStyle{.relaxed_plan = 0, .distance_sum = 1},
    BeamStyle{.successors = BeamStyle::Successors::focused,
              .relaxed_plan = 0,
              .nearest_goal = 0.5,
              .goals_left = 4},
    BeamStyle{.successors = BeamStyle::Successors::paid, .relaxed_plan = 0, .goals_left = 2},
    BeamStyle{.successors = BeamStyle::Successors::paid, .relaxed_plan = 1},
};

inline std::vector<BeamStyle> beam_styles_for(const GroundTask& task) {
  std::vector<BeamStyle> styles(kBeamStyles.begin(), kBeamStyles.end());
  if (std::find(task.costs.begin(), task.costs.end(), 0) == task.costs.end()) {
    std::erase_if(styles,
                  [](const BeamStyle& style) { return style.successors == BeamStyle::Successors::paid; });
  }
  return styles;
}

}  // namespace bdpo2
