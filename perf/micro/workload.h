#pragma once

#include <cstddef>
#include <string>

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

// The task that every benchmark works on.
struct Workload {
  explicit Workload(TaskFiles task_files);

  TaskFiles files;
  Grounding grounding;
  std::size_t set_up_peak_bytes;  // Of the whole process.
};

}  // namespace bdpo2::perf
