#pragma once

#include <cstddef>
#include <string>

#include "api/deadline.h"
#include "improvers/optimiser.h"
#include "improvers/settings.h"
#include "task/grounder.h"

namespace bdpo2::perf {

constexpr std::size_t kSearchMemory = std::size_t{2} << 30;

struct TaskFiles {
  std::string domain;
  std::string problem;
  std::string plan;
};

// Parses, validates and grounds, as a run does before it can search. Throws Error.
Grounding set_up(const TaskFiles& files);

// The options of a run that is given none but `-j`.
Options with_workers(unsigned workers);

// Runs the optimiser until it ends or the time is up. Throws if it has a fault.
RunOutcome run_for(api::Seconds time, const Grounding& grounding, const Settings& settings,
                   const RunListener& listener = {[](const Discovery&) { return true; }, {}});

// The task that every benchmark works on.
struct Workload {
  explicit Workload(TaskFiles task_files);

  TaskFiles files;
  Grounding grounding;
  std::size_t set_up_peak_bytes;  // Of the whole process.
};

}  // namespace bdpo2::perf
