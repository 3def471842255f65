#pragma once

#include <future>
#include <stop_token>

#include "bdpo2/optimise.h"
#include "cli/arguments.h"
#include "cli/inputs.h"
#include "support/stopwatch.h"

namespace bdpo2::cli {

// The time limit and every time that it reports count from the start of the process. `read` is set as soon
// as the inputs have been read.
Result read_and_optimise(const Arguments& arguments, const Stopwatch& process_clock,
                         std::promise<Inputs>& read, const Callbacks& callbacks, const std::stop_token& stop);

}  // namespace bdpo2::cli
