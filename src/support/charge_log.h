#pragma once

#include <array>
#include <cstdint>

namespace bdpo2 {

// In a build with BDPO2_COUNT_CHARGES, each thread cuts its work into slices and appends a line for each to
// the file that the environment variable BDPO2_CHARGE_LOG names: the CPU nanoseconds, then `line:units` for
// each charge that was used. Other builds never call it.
class ChargeLog {
 public:
#ifdef BDPO2_COUNT_CHARGES
  static constexpr bool kEnabled = true;
#else
  static constexpr bool kEnabled = false;
#endif
  static constexpr std::uint64_t kPartsPerUnit = 1024;
  static constexpr std::uint64_t kTicksPerSlice = 2'000'000;

  static void count(unsigned line, std::uint64_t parts) {
    slice().parts.at(line) += parts;
  }
  static void advance(std::uint64_t ticks) {
    if ((slice().ticks += ticks) >= kTicksPerSlice) end_slice();
  }

 private:
  struct Slice {
    std::array<std::uint64_t, 1024> parts;  // By line of the table.
    std::uint64_t ticks;
    std::int64_t start;  // CPU nanoseconds, or 0 in a thread's first slice, which holds its set-up too.
  };

  static Slice& slice() {
    thread_local constinit Slice current{};
    return current;
  }
  static void end_slice();
};

}  // namespace bdpo2
