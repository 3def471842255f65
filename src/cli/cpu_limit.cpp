#include "cli/cpu_limit.h"

#include <sys/resource.h>

#include <algorithm>
#include <ctime>
#include <limits>
#include <thread>

namespace bdpo2::cli {
namespace {

// Each thread that has a core goes on spending while the run stops, and the writing takes its share too.
constexpr double kReserveSecondsPerThread = 0.2;
constexpr double kReserveSecondsForWriting = 0.6;

double hard_cpu_limit() {
  rlimit limit{};
  const bool is_limited = getrlimit(RLIMIT_CPU, &limit) == 0 && limit.rlim_max != RLIM_INFINITY;
  return is_limited ? static_cast<double>(limit.rlim_max) : std::numeric_limits<double>::infinity();
}

}  // namespace

CpuLimit::CpuLimit(unsigned threads) : limit_(hard_cpu_limit()) {
  const unsigned running = std::min(threads, std::max(1U, std::thread::hardware_concurrency()));
  stop_reserve_ = std::min(limit_ / 2, kReserveSecondsForWriting + kReserveSecondsPerThread * running);
}

double CpuLimit::seconds_left() const {
  return limit_ - static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

}  // namespace bdpo2::cli
