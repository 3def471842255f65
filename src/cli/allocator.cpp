#include "cli/allocator.h"

#ifdef BDPO2_JEMALLOC

#include <jemalloc/jemalloc.h>

#include "api/resources.h"

namespace bdpo2::cli {
namespace {

// jemalloc keeps freed pages for some ten seconds, which is fast and harmless until the limit is near.
constexpr double kPurgeShare = 0.8;
constexpr double kToleratedShare = 1.05;

bool exceeds(double share, std::size_t limit) {
  return static_cast<double>(api::resident_bytes()) > share * static_cast<double>(limit);
}

}  // namespace

std::string allocator_name() {
  const char* version = "";
  std::size_t size = sizeof version;
  mallctl("version", static_cast<void*>(&version), &size, nullptr, 0);
  const std::string text = version;
  return "jemalloc " + text.substr(0, text.find('-'));
}

bool keep_memory_within(std::size_t limit) {
  if (!exceeds(kPurgeShare, limit)) return true;
  const std::string purge = "arena." + std::to_string(MALLCTL_ARENAS_ALL) + ".purge";
  mallctl(purge.c_str(), nullptr, nullptr, nullptr, 0);
  return !exceeds(kToleratedShare, limit);
}

}  // namespace bdpo2::cli

#else

namespace bdpo2::cli {

std::string allocator_name() {
  return "system allocator";
}

// A sanitizer's own memory would count against the limit.
bool keep_memory_within(std::size_t /*limit*/) {
  return true;
}

}  // namespace bdpo2::cli

#endif
