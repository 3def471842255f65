#pragma once

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <stop_token>
#include <system_error>
#include <thread>

#include "support/stopwatch.h"

namespace bdpo2::api {

using Seconds = std::chrono::duration<double>;

// Requests a stop once `limit` has passed, unless it is destroyed first.
class Deadline {
 public:
  Deadline(std::stop_source& target, Seconds limit) : target_(target), limit_(limit) {
    try {
      timer_ = std::jthread([this](const std::stop_token& cancelled) {
        std::unique_lock lock(mutex_);
        wake_.wait_for(lock, cancelled, std::min(limit_, kLongestWait), [] { return false; });
        if (!cancelled.stop_requested()) target_.request_stop();
      });
    } catch (const std::system_error&) {
      check();
    }
  }

  // If the system has refused it a thread, the deadline is noticed only in `check`.
  bool has_timer() const { return timer_.joinable(); }
  void check() {
    if (clock_.seconds() >= limit_.count()) target_.request_stop();
  }

 private:
  // Thirty years; much longer would overflow the clock's nanoseconds.
  static constexpr Seconds kLongestWait{1e9};

  std::stop_source& target_;
  Seconds limit_;
  Stopwatch clock_;
  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::jthread timer_;
};

}  // namespace bdpo2::api
