#include "cli/signals.h"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace bdpo2::cli {
namespace {

// `timeout` and wrapper scripts deliver one interrupt twice, far faster than a person can press a key.
constexpr std::int64_t kEchoMilliseconds = 50;

std::atomic<bool> any_interrupt = false;
std::atomic<std::int64_t> first_ctrl_c = 0;
static_assert(decltype(first_ctrl_c)::is_always_lock_free, "a signal handler uses it");

extern "C" void on_interrupt(int number) {
  any_interrupt = true;
  if (number != SIGINT) return;
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now = std::int64_t{time.tv_sec} * 1000 + time.tv_nsec / 1'000'000;
  std::int64_t first = 0;
  if (first_ctrl_c.compare_exchange_strong(first, now) || now - first < kEchoMilliseconds) return;
  std::signal(SIGINT, SIG_DFL);
  std::raise(SIGINT);
}

}  // namespace

void survive_failed_writes() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGTERM, SIGXCPU}) sigaction(number, &action, nullptr);
  // A shell ignores SIGINT for a job in the background, and nohup SIGHUP, so that the job outlives them.
  for (const int number : {SIGINT, SIGHUP}) {
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
  }
}

bool interrupted() {
  return any_interrupt;
}

}  // namespace bdpo2::cli
