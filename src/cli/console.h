#pragma once

#include <cstddef>
#include <exception>
#include <string>

#include "cli/arguments.h"
#include "cli/exit_code.h"
#include "report/run_record.h"

namespace bdpo2::cli {

struct Failure {
  ExitCode code;
  std::string message;
};

Failure describe(const std::exception_ptr& exception);

// Everything that goes to standard error. On a terminal it keeps a live line under the rest.
class Console {
 public:
  // Downward Lab takes anything on standard error for a failure. So `for_lab` leaves only errors and faults
  // there. The rest, and that no plan was found, become comments on standard output; progress only if
  // verbose.
  explicit Console(Verbosity verbosity = Verbosity::normal, bool for_lab = false);

  void warning(const std::string& message);
  // An internal error that the run survived.
  void fault(const std::string& message);
  void detail(const std::string& message);
  // Shows an exception, and returns the exit code that it calls for.
  ExitCode error(const std::exception_ptr& exception);

  // Adds rows for new plans, if they are due, and redraws the live line.
  void show_progress(const report::RunRecord& record);
  // Adds the rows that are left and removes the live line.
  void end_progress(const report::RunRecord& record);
  void show_summary(const report::RunRecord& record);

 private:
  void show_rows(const report::RunRecord& record);
  bool shows_progress() const;
  void write(const std::string& text);
  void write_to_standard_error(const std::string& text);
  std::string styled(const char* style, const std::string& text) const;

  Verbosity verbosity_;
  bool for_lab_;
  bool terminal_;
  bool colour_;
  bool live_line_shown_ = false;
  std::size_t milestones_shown_ = 0;
  double next_row_seconds_ = 0;
  double next_live_line_seconds_ = 0;
};

}  // namespace bdpo2::cli
