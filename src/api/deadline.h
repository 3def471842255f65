#pragma once

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <stop_token>
#include <thread>

namespace bdpo2::api {

using Seconds = std::chrono::duration<double>;

// Requests a stop once `limit` has passed, unless it is destroyed first.
class Deadline {
 public:
  Deadline(std::stop_source& target, Seconds limit)
      : timer_([this, &target, limit](const std::stop_token& cancelled) {
          std::unique_lock lock(mutex_);
          wake_.wait_for(lock, cancelled, std::min(limit, kLongestWait), [] { return false; });
          if (!cancelled.stop_requested()) target.request_stop();
        }) {}

 private:
  // Thirty years; much longer would overflow the clock's nanoseconds.
  static constexpr Seconds kLongestWait{1e9};

  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::jthread timer_;
};

}  // namespace bdpo2::api
