// What this process may use, and does use, as Linux tells it.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>

#include "bdpo2/options.h"

namespace bdpo2::api {

constexpr unsigned kMaxThreads = 1024;

// The tightest limits of the process's control groups and their ancestors, of version 1 or 2.
struct CgroupLimits {
  std::optional<double> cores;
  std::optional<double> bytes;
};

CgroupLimits read_cgroup_limits(const std::filesystem::path& membership = "/proc/self/cgroup",
                                const std::filesystem::path& mount = "/sys/fs/cgroup");

// Replaces a `threads` or `memory_limit` of 0 with the default. Throws Error (bad_input) for a bad option.
Options resolve_options(Options options);

struct WorkingMemory {
  std::size_t bytes;
  bool repeats;  // Whether another run with this limit gets the same.
};

// What grounding or the searches may allocate. Resident memory differs from run to run, so a run that should
// repeat takes it to be half of the limit, unless it is more.
WorkingMemory working_memory(std::size_t limit, std::size_t resident, bool should_repeat);

std::size_t resident_bytes();
std::size_t peak_resident_bytes();

}  // namespace bdpo2::api
