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
  internal = 70,
};

}  // namespace bdpo2::cli
