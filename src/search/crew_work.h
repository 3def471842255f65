#pragma once

#include <functional>

#include "search/subplanner.h"

namespace bdpo2 {

// Calls `work(member, budget)` for `count` members of the search's crew, each with a budget of its own, and
// charges the search with what they spend. The search's own thread looks up from its work, and can call the
// others off. A member that runs out of memory does not end the search, as its work so far may be of use.
void share_out(Search& search, unsigned count, Ticks most_each,
               const std::function<void(unsigned, Budget&)>& work);

}  // namespace bdpo2
