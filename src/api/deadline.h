#pragma once

#include <algorithm>
#include <atomic>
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
        while (!cancelled.stop_requested() && !target_.stop_requested()) {
          wake_.wait_for(lock, cancelled, std::min(left(), kLongestWait), [] { return false; });
          check();
        }
      });
    } catch (const std::system_error&) {
      check();
    }
  }

  // If the system has refused it a thread, the deadline is noticed only in `check`.
  bool has_timer() const { return timer_.joinable(); }
  void check() {
    if (left() > Seconds(0) || target_.stop_requested()) return;
    is_cause_of_stop_ = true;
    target_.request_stop();
  }

  // The limit then counts from now.
  void restart() { start_seconds_ = clock_.seconds(); }
  bool is_cause_of_stop() const { return is_cause_of_stop_; }

 private:
  // Thirty years; much longer would overflow the clock's nanoseconds.
  static constexpr Seconds kLongestWait{1e9};

  Seconds left() const {
    const double start = start_seconds_;
    return limit_ - Seconds(clock_.seconds() - start);
  }

  std::stop_source& target_;
  Seconds limit_;
  Stopwatch clock_;
  std::atomic<double> start_seconds_ = 0;
  std::atomic<bool> is_cause_of_stop_ = false;
  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::jthread timer_;
};

}  // namespace bdpo2::api
