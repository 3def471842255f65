#include "task/side_by_side.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

namespace bdpo2 {

void side_by_side(std::size_t threads, std::size_t count, const std::function<void(std::size_t)>& piece) {
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::size_t first_failed = count;
  std::exception_ptr error;
  const auto take_pieces = [&](std::size_t /*lane*/) {
    for (std::size_t at = next++; at < count; at = next++) {
      try {
        piece(at);
      } catch (...) {
        next = count;
        const std::lock_guard lock(mutex);
        if (at < first_failed) error = std::current_exception();
        first_failed = std::min(first_failed, at);
      }
    }
  };
  if (const std::size_t lanes = std::min(threads, count); lanes <= 1) {
    take_pieces(0);
  } else {
    // While it waits, the caller must not take up something long from a loop further out.
    tbb::this_task_arena::isolate(
        [&] { tbb::parallel_for(std::size_t{0}, lanes, take_pieces, tbb::simple_partitioner()); });
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace bdpo2
