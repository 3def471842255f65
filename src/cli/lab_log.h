// Downward Lab takes the exit code from the process. A line "search exit code:" in the log makes it read that
// code by Fast Downward's table, and without one it reads 1, 2 and 3 as we mean them.
#pragma once

#include "cli/exit_code.h"
#include "report/run_record.h"

namespace bdpo2::cli {

// Fast Downward's code for a run that has no plan.
ExitCode lab_code_without_plan(const report::RunRecord& record);
// Returns the exit code that stands.
ExitCode close_lab_log(ExitCode code);

}  // namespace bdpo2::cli
