#include "support/charge_log.h"

#include <fmt/format.h>

#include <cstdlib>
#include <ctime>
#include <fstream>
#include <mutex>
#include <stdexcept>
#include <string>

namespace bdpo2 {
namespace {

std::int64_t thread_cpu_nanoseconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::int64_t{time.tv_sec} * 1'000'000'000 + time.tv_nsec;
}

void append_to_log(const std::string& row) {
  static const char* const path = std::getenv("BDPO2_CHARGE_LOG");
  if (path == nullptr) return;
  static std::mutex mutex;
  static std::ofstream file(path, std::ios::app);
  const std::lock_guard lock(mutex);
  if (!(file << row << '\n' << std::flush)) throw std::runtime_error(fmt::format("cannot write {}", path));
}

}  // namespace

void ChargeLog::end_slice() {
  Slice& ended = slice();
  if (ended.start != 0) {
    std::string row = std::to_string(thread_cpu_nanoseconds() - ended.start);
    for (std::size_t line = 0; line < ended.parts.size(); ++line) {
      if (ended.parts[line] == 0) continue;
      row += fmt::format(" {}:{}", line, static_cast<double>(ended.parts[line]) / kPartsPerUnit);
    }
    append_to_log(row);
  }
  ended = {};
  ended.start = thread_cpu_nanoseconds();
}

}  // namespace bdpo2
