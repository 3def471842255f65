// Searches that keep their states between turns, so that several can share a thread and lose no work.
#pragma once

#include <functional>

#include "search/subplanner.h"

namespace bdpo2 {

// Searches until it has a plan or a proof, gives up, or exhausts its budget. In the last case it can be
// called again once the budget is renewed.
using Resume = std::function<void()>;
// Sets up a search for the request, which must outlive the result.
using Resumable = std::function<Resume(Search&)>;

// A subplanner whose every call goes on where the last one stopped. All calls must be for the same task and
// bound. A search that has ended or run out of memory is dropped, and the next call starts a new one.
// It holds memory from the pool of `lasting`, and lets go of it when a stop is requested of that budget.
Subplanner in_turns(Resumable start, const Budget& lasting);

}  // namespace bdpo2
