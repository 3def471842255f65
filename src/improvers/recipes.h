#pragma once

#include <functional>
#include <string>
#include <vector>

#include "improvers/settings.h"
#include "improvers/toolkit.h"

namespace bdpo2 {

// What makes the improvers of the settings' moves. They refer to `settings` and `tools`. `idle_move`, which
// may be empty, hears of the moves that give way to the fallback or would have.
std::vector<Recipe> recipes_for(const Settings& settings, Toolkit& tools,
                                const std::function<void(const std::string&)>& idle_move = {});

}  // namespace bdpo2
