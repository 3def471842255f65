#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <string>

#include "cli/arguments.h"
#include "cli/console.h"
#include "cli/output_file.h"
#include "cli/plan_file.h"
#include "report/run_record.h"

namespace bdpo2::cli {

// Replaces the statistics and the report of an earlier run with those of a run that has no plan, so that no
// failure and no kill can leave them to be taken for this run's. Any other file stays: it may have been named
// by mistake.
void clear_earlier_figures(const Arguments& arguments);

// The files that a run writes. Once the run has begun, a failed write is reported and the run goes on.
class Outputs {
 public:
  // Writes nothing yet. Throws WriteError if an output cannot be written, and Error if it overlaps a file.
  Outputs(const Arguments& arguments, Console& console);

  // For every plan, in turn, with the one that the run was given.
  void add_plan(const Solution& solution, const std::optional<Plan>& given);
  // Brings the plan file up to date, if that is due.
  void save_progress(double seconds);
  // Writes all that is left. Returns false if any output is incomplete.
  bool finish(const report::RunRecord& record, const std::function<bool()>& out_of_time);

 private:
  void finish_plan(const Solution& best, const std::function<bool()>& out_of_time);
  bool attempt(const std::function<void()>& write);
  void show_failure(const std::exception_ptr& failure);

  const Arguments& arguments_;
  Console& console_;
  OutputFile plan_;
  std::optional<PlanFile> plan_file_;  // Unless the plan goes to a stream.
  std::optional<OutputFile> stats_;
  std::optional<OutputFile> report_;
  std::string last_failure_;
  bool complete_ = true;
};

}  // namespace bdpo2::cli
