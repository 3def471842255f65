#pragma once

#include <cstddef>

namespace bdpo2 {

// What one thread often writes is aligned to this, so that it shares no line with what others read.
constexpr std::size_t kCacheLine = 64;

}  // namespace bdpo2
