#pragma once

#include <memory>

#include "improvers/move.h"

namespace bdpo2 {

// As `endless_search_improver`. Whenever the search sets the flag, it gets more of the time for a while.
std::unique_ptr<Improver> advancing_search_improver(const Move& move, Methods methods, Toolkit& tools,
                                                    std::shared_ptr<bool> has_advanced);

}  // namespace bdpo2
