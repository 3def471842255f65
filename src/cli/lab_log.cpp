#include "cli/lab_log.h"

#include <fmt/format.h>
#include <unistd.h>

#include "cli/output_file.h"

namespace bdpo2::cli {

ExitCode lab_code_without_plan(const report::RunRecord& record) {
  if (record.unsolvable) return ExitCode::lab_unsolvable;
  switch (record.ending) {
    case Ending::time_limit:
    case Ending::stopped:  // Lab ends a run at its own time limits with a signal.
      return ExitCode::lab_out_of_time;
    case Ending::memory_limit:
      return ExitCode::lab_out_of_memory;
    default:
      return ExitCode::lab_incomplete;
  }
}

ExitCode close_lab_log(ExitCode code) {
  if (code == ExitCode::invalid_plan || code == ExitCode::bad_input || code == ExitCode::unsupported)
    return code;
  const bool is_written =
      write_all(STDOUT_FILENO, fmt::format("search exit code: {}\n", static_cast<int>(code)));
  return is_written || code != ExitCode::done ? code : ExitCode::unwritable;
}

}  // namespace bdpo2::cli
