#pragma once

#include <vector>

#include "search/beam_style.h"

namespace bdpo2 {

// Variety pays in a long search, and is often just a cost in the short one of a window.
enum class BeamUse { window, whole_task };

// No one style suits all domains, so a run finds out which of these suits its task.
std::vector<BeamStyle> beam_styles_for(const GroundTask& task, BeamUse use);

}  // namespace bdpo2
