#pragma once

#include <cstdint>

namespace bdpo2::cli {

enum class ExitCode : std::uint8_t {
  done = 0,
  invalid_plan = 1,
  bad_input = 2,
  unsupported = 3,
  no_plan = 4,
  unwritable = 5,
  // In place of no_plan, for Downward Lab.
  lab_unsolvable = 11,
  lab_incomplete = 12,
  lab_out_of_memory = 22,
  lab_out_of_time = 23,
  internal = 70,
};

}  // namespace bdpo2::cli
