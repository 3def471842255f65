#include "api/resources.h"

#include <fmt/format.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <thread>

#include "bdpo2/error.h"
#include "improvers/option_names.h"

namespace bdpo2::api {
namespace {

constexpr double kDefaultMemoryShare = 0.75;
// Thread stacks and the allocator's reserves take address space without being resident.
constexpr double kResidentShareOfAddressSpace = 0.5;
// With less, the stacks crowd out the heap, and the process dies where no exception can save it.
constexpr double kAddressSpacePerThread = 16 << 20;
// The rest of the free memory is for what nobody counts: fragmentation, stacks, plans and their deorderings.
constexpr double kCountedMemoryShare = 0.75;
// Enough for small windows, so that a process which is already at its limit still gets something done.
constexpr std::size_t kLeastWorkingMemory = std::size_t{8} << 20;
// What a worker takes of the memory that nobody counts: its stacks, the allocator's cache and small searches,
// and its scratch space, which grows with the task.
constexpr double kBytesPerWorker = 1280 << 10;
constexpr double kWorkerBytesPerTaskByte = 0.125;

unsigned usable_cores(const Machine& machine) {
  cpu_set_t allowed;
  const bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
  double cores = known ? static_cast<double>(CPU_COUNT(&allowed)) : std::thread::hardware_concurrency();
  if (const auto quota = machine.cpu_quota()) cores = std::min(cores, std::ceil(*quota));
  return std::max(static_cast<unsigned>(cores), 1U);
}

// The tighter of `ulimit -v` and `ulimit -d`.
double address_space() {
  double bytes = std::numeric_limits<double>::infinity();
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
  return bytes;
}

unsigned as_threads(double count) {
  return static_cast<unsigned>(std::clamp<double>(count, 1, kMaxThreads));
}

std::size_t default_memory_limit(const Machine& machine, bool should_repeat) {
  const std::size_t resident = resident_bytes();
  const auto limit = static_cast<std::size_t>(
      std::min(static_cast<double>(resident) + kDefaultMemoryShare * machine.available_bytes(),
               kDefaultMemoryShare * kResidentShareOfAddressSpace * address_space()));
  // What is available differs a little every time, and the limit decides how large the searches grow.
  const std::size_t steady = std::bit_floor(limit);
  return should_repeat && steady / 2 >= resident ? steady : limit;
}

}  // namespace

Options resolve_options(Options options, const Machine& machine) {
  const unsigned most = as_threads(address_space() / kAddressSpacePerThread);
  if (options.threads > most) {
    throw Error(Error::Kind::bad_input,
                fmt::format("{} threads are past the limit of {}{}", options.threads, most,
                            most < kMaxThreads ? " that ulimit -v and -d leave room for" : ""));
  }
  if (options.time_limit && !(options.time_limit->count() >= 0)) {
    throw Error(Error::Kind::bad_input, "the time limit must be 0 or more seconds");
  }
  if (options.stall_limit && !(options.stall_limit->count() >= 0)) {
    throw Error(Error::Kind::bad_input, "the stall limit must be 0 or more seconds");
  }
  check_options(options);
  if (options.threads == 0) options.threads = std::min(usable_cores(machine), most);
  if (options.memory_limit == 0) options.memory_limit = default_memory_limit(machine, should_repeat(options));
  return options;
}

WorkingMemory working_memory(std::size_t limit, std::size_t resident, bool should_repeat) {
  const bool repeats = should_repeat && resident <= limit / 2;
  const std::size_t free = repeats ? limit / 2 : limit - std::min(limit, resident);
  const auto counted = static_cast<std::size_t>(kCountedMemoryShare * static_cast<double>(free));
  return {std::max(counted, kLeastWorkingMemory), repeats};
}

unsigned threads_that_fit(std::size_t working_bytes, std::size_t task_bytes) {
  const double uncounted = static_cast<double>(working_bytes) * (1 / kCountedMemoryShare - 1);
  return as_threads(uncounted /
                    (kBytesPerWorker + kWorkerBytesPerTaskByte * static_cast<double>(task_bytes)));
}

}  // namespace bdpo2::api
