#pragma once

#include <cstddef>
#include <functional>

namespace bdpo2 {

// Calls `piece` for 0 to count - 1, starting them in that order, on up to `threads` threads of the caller's
// TBB arena. With one, TBB is not used. Once a piece has thrown no more start, and the exception of the first
// in that order is passed on.
void side_by_side(std::size_t threads, std::size_t count, const std::function<void(std::size_t)>& piece);

}  // namespace bdpo2
