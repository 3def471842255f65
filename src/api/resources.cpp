#include "api/resources.h"

#include <fmt/format.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>
#include <thread>

#include "bdpo2/error.h"
#include "optimise/option_names.h"

namespace bdpo2::api {
namespace {

namespace fs = std::filesystem;

constexpr double kDefaultMemoryShare = 0.75;
// Thread stacks and the allocator's reserves take address space without being resident.
constexpr double kResidentShareOfAddressSpace = 0.5;
// With less, the stacks crowd out the heap, and the process dies where no exception can save it.
constexpr double kAddressSpacePerThread = 16 << 20;
// The rest of the free memory is for what nobody counts: fragmentation, stacks, plans and their deorderings.
constexpr double kCountedMemoryShare = 0.75;
// Enough for small windows, so that a process which is already at its limit still gets something done.
constexpr std::size_t kLeastWorkingMemory = std::size_t{8} << 20;

// Empty for a missing file, and for "max" and -1, which mean no limit.
std::optional<double> read_limit(const fs::path& file, int position = 0) {
  std::ifstream stream(file);
  double value = 0;
  for (int index = 0; index <= position; ++index) stream >> value;
  if (!stream || value <= 0) return std::nullopt;
  return value;
}

std::optional<double> ratio(std::optional<double> quota, std::optional<double> period) {
  if (!quota || !period) return std::nullopt;
  return *quota / *period;
}

void tighten(std::optional<double>& limit, std::optional<double> other) {
  if (other && (!limit || *other < *limit)) limit = other;
}

void tighten_by_group(CgroupLimits& limits, const fs::path& group) {
  for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
    tighten(limits.bytes, read_limit(group / name));
  }
  tighten(limits.cores, ratio(read_limit(group / "cpu.max"), read_limit(group / "cpu.max", 1)));
  tighten(limits.cores,
          ratio(read_limit(group / "cpu.cfs_quota_us"), read_limit(group / "cpu.cfs_period_us")));
}

unsigned usable_cores(const CgroupLimits& limits) {
  cpu_set_t allowed;
  const bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
  double cores = known ? static_cast<double>(CPU_COUNT(&allowed)) : std::thread::hardware_concurrency();
  if (limits.cores) cores = std::min(cores, std::ceil(*limits.cores));
  return std::max(static_cast<unsigned>(cores), 1U);
}

// The tighter of `ulimit -v` and `ulimit -d`.
std::optional<double> address_space() {
  std::optional<double> bytes;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      tighten(bytes, static_cast<double>(limit.rlim_cur));
    }
  }
  return bytes;
}

unsigned most_threads() {
  const std::optional<double> space = address_space();
  if (!space) return kMaxThreads;
  return static_cast<unsigned>(std::clamp<double>(*space / kAddressSpacePerThread, 1, kMaxThreads));
}

double usable_bytes(const CgroupLimits& limits) {
  std::optional<double> bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  tighten(bytes, limits.bytes);
  if (const auto space = address_space()) tighten(bytes, kResidentShareOfAddressSpace * *space);
  return *bytes;
}

// A field of /proc/self/status. Unlike getrusage, its peak does not include the program that started us.
std::size_t status_bytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) return std::stoull(line.substr(field.size())) * 1024;
  }
  return 0;
}

}  // namespace

CgroupLimits read_cgroup_limits(const fs::path& membership, const fs::path& mount) {
  CgroupLimits limits;
  std::ifstream stream(membership);
  // A line is "number:controllers:path"; version 2 names no controllers.
  for (std::string number, controllers, path; std::getline(stream, number, ':') &&
                                              std::getline(stream, controllers, ':') &&
                                              std::getline(stream, path);) {
    fs::path group = mount / controllers;
    tighten_by_group(limits, group);
    for (const fs::path& child : fs::path(path).relative_path()) tighten_by_group(limits, group /= child);
  }
  return limits;
}

Options resolve_options(Options options) {
  if (const unsigned most = most_threads(); options.threads > most) {
    throw Error(Error::Kind::bad_input,
                fmt::format("{} threads are past the limit of {}{}", options.threads, most,
                            most < kMaxThreads ? " that ulimit -v and -d leave room for" : ""));
  }
  if (options.time_limit && !(options.time_limit->count() >= 0)) {
    throw Error(Error::Kind::bad_input, "the time limit must be 0 or more seconds");
  }
  check_options(options);
  if (options.threads != 0 && options.memory_limit != 0) return options;
  const CgroupLimits limits = read_cgroup_limits();
  if (options.threads == 0) options.threads = std::min(usable_cores(limits), most_threads());
  if (options.memory_limit == 0) {
    options.memory_limit = static_cast<std::size_t>(kDefaultMemoryShare * usable_bytes(limits));
  }
  return options;
}

WorkingMemory working_memory(std::size_t limit, std::size_t resident, bool should_repeat) {
  const bool repeats = should_repeat && resident <= limit / 2;
  const std::size_t free = repeats ? limit / 2 : limit - std::min(limit, resident);
  const auto counted = static_cast<std::size_t>(kCountedMemoryShare * static_cast<double>(free));
  return {std::max(counted, kLeastWorkingMemory), repeats};
}

std::size_t resident_bytes() {
  return status_bytes("VmRSS:");
}

std::size_t peak_resident_bytes() {
  return status_bytes("VmHWM:");
}

}  // namespace bdpo2::api
