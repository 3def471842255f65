#include "cli/allocator.h"

#include <fmt/format.h>
#include <sys/types.h>

#ifdef BDPO2_JEMALLOC
#include <jemalloc/jemalloc.h>
#endif

#include <algorithm>
#include <optional>

namespace bdpo2::cli {
namespace {

// jemalloc keeps freed pages for some ten seconds, which is fast, and harmless until the limit is near.
// The gap between the two shares keeps the guard from switching to and fro.
constexpr double kEagerShare = 0.5;
constexpr double kLazyShare = 0.35;
constexpr double kToleratedShare = 1.05;
// What the searches get to give their memory back, once the machine is short.
constexpr double kReliefSeconds = 1;

int control([[maybe_unused]] const std::string& name, [[maybe_unused]] void* old_value,
            [[maybe_unused]] void* new_value, [[maybe_unused]] std::size_t size) {
#ifdef BDPO2_JEMALLOC
  return mallctl(name.c_str(), old_value, old_value == nullptr ? nullptr : &size, new_value,
                 new_value == nullptr ? 0 : size);
#else
  return -1;
#endif
}

template <typename Value>
std::optional<Value> setting(const std::string& name) {
  Value value{};
  return control(name, &value, nullptr, sizeof value) == 0 ? std::optional(value) : std::nullopt;
}

// The first setting is for arenas that do not exist yet, and for which the others fail.
void keep_freed_pages_for(ssize_t milliseconds) {
  control("arenas.dirty_decay_ms", nullptr, &milliseconds, sizeof milliseconds);
  for (unsigned arena = setting<unsigned>("opt.narenas").value_or(0); arena-- > 0;) {
    control(fmt::format("arena.{}.dirty_decay_ms", arena), nullptr, &milliseconds, sizeof milliseconds);
  }
}

}  // namespace

std::string allocator_name() {
  const auto version = setting<const char*>("version");
  if (!version) return "system allocator";
  const std::string text = *version;
  return "jemalloc " + text.substr(0, text.find('-'));
}

bool MemoryGuard::keep_within_limit() {
  const auto usual_decay = setting<ssize_t>("opt.dirty_decay_ms");
  // Without jemalloc this is a sanitizer build, whose own memory would count against the limit.
  if (!usual_decay) return true;
  const auto resident = static_cast<double>(api::resident_bytes());
  const auto spare = static_cast<double>(machine_.spare_bytes());
  const double room = std::min(limit_, resident + spare);
  if (eager_ ? resident > kLazyShare * room : resident < kEagerShare * room)
    return resident < kToleratedShare * limit_ && !starves_machine(resident, spare);
  eager_ = !eager_;
  keep_freed_pages_for(eager_ ? 0 : *usual_decay);
  return true;
}

// Grounding cannot give memory back. If half of the reserve is gone and this process holds more than all of
// it, the process is among the first that the kernel would kill, and its plan with it.
bool MemoryGuard::starves_machine(double resident, double spare) {
  if (spare > -machine_.reserve_bytes() / 2 || resident < machine_.reserve_bytes())
    since_relief_ = Stopwatch();
  return since_relief_.seconds() > kReliefSeconds;
}

}  // namespace bdpo2::cli
