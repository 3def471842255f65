#pragma once

#include <cstddef>
#include <optional>

#include "api/machine.h"
#include "api/notifier.h"
#include "optimise/workers.h"

namespace bdpo2::api {

// The threads and memory of one run. It warns when the run gets less than it asked for.
class Allowance {
 public:
  // `options` are resolved. The number of threads is kept in `statistics`.
  Allowance(const Options& options, Notifier& notifier, Statistics& statistics);

  // What a grounding or a search may allocate from now on.
  std::size_t working_memory();
  // As many as fit beside that memory, on a ground task of that size. Workers are let go, but never added.
  void hire_workers(std::size_t memory, std::size_t task_bytes = 0);
  Workers& workers() { return *workers_; }

  // Of the machine. Any thread may ask.
  auto spare_bytes() { return machine_.spare_bytes(); }
  void warn_if_machine_is_short();

 private:
  const Options& options_;
  Notifier& notifier_;
  Statistics& statistics_;
  MemoryWatch machine_;
  std::optional<Workers> workers_;
};

}  // namespace bdpo2::api
