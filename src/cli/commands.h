#pragma once

#include "cli/arguments.h"
#include "cli/exit_code.h"
#include "support/stopwatch.h"

namespace bdpo2::cli {

// Once the run has begun, this ends the process itself.
[[noreturn]] void optimise_command(const Arguments& arguments, const Stopwatch& process_clock);
ExitCode validate_command(const Arguments& arguments);
ExitCode deorder_command(const Arguments& arguments);

}  // namespace bdpo2::cli
