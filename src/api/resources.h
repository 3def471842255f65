// How many threads and how much memory a run takes.
#pragma once

#include <cstddef>

#include "api/machine.h"
#include "bdpo2/options.h"

namespace bdpo2::api {

constexpr unsigned kMaxThreads = 1024;

// Replaces a `threads` or `memory_limit` of 0 with the default. Throws Error (bad_input) for a bad option.
Options resolve_options(Options options, const Machine& machine = Machine());

struct WorkingMemory {
  std::size_t bytes;
  bool repeats;  // Whether another run with this limit gets the same.
};

// What grounding or the searches may allocate. Resident memory differs from run to run, so a run that should
// repeat takes it to be half of the limit, unless it is more.
WorkingMemory working_memory(std::size_t limit, std::size_t resident, bool should_repeat);

// How many workers fit beside that much working memory, on a ground task of that size. At least 1.
unsigned threads_that_fit(std::size_t working_bytes, std::size_t task_bytes);

}  // namespace bdpo2::api
