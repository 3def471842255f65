#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/output_file.h"
#include "report/run_record.h"

namespace bdpo2::cli {

// Throws Error (bad_input) if an output would replace an input. Only the plan may be replaced, by a plan.
void check_inputs_are_safe(const Arguments& arguments, bool last_file_is_plan);

// The files that a run writes. Once the run has begun, a failed write is reported and the run goes on.
class Outputs {
 public:
  // Writes nothing yet. Throws WriteError if an output cannot be written, and Error if two are one file.
  Outputs(const Arguments& arguments, Console& console);

  // For every plan, in turn.
  void add_plan(const Solution& solution);
  // Brings the plan file up to date, if that is due.
  void save_progress(const report::RunRecord& record);
  // Writes all that is left; the record must hold a plan. Returns false if any output is incomplete.
  bool finish(const report::RunRecord& record, const std::function<bool()>& out_of_time);
  // Ends the log for Lab, if there is one. Returns the exit code that stands.
  ExitCode close_log(ExitCode code);

 private:
  bool attempt(const std::function<void()>& write);
  std::string next_numbered_name();

  const Arguments& arguments_;
  Console& console_;
  OutputFile plan_;
  std::optional<OutputFile> stats_;
  std::optional<OutputFile> report_;
  std::size_t plans_saved_ = 0;  // How many milestones there were when the plan file was last written.
  double next_save_seconds_ = 0;
  std::size_t plan_number_ = 0;
  std::string last_failure_;
  bool complete_ = true;
};

}  // namespace bdpo2::cli
