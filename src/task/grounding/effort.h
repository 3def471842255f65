#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <stop_token>
#include <utility>

#include "support/charges.h"

namespace bdpo2::grounding {

// Both unwind an attempt at grounding, and never leave `ground`.
struct Stopped {};
struct TooLarge {};

// Work is counted, not timed, so that a task always gets the same grounding. A unit is about one tuple read.
class Effort {
 public:
  static constexpr std::uint64_t kNoLimit = std::numeric_limits<std::uint64_t>::max();

  Effort(std::uint64_t work_limit, std::size_t byte_limit, std::stop_token stop)
      : work_limit_(work_limit), bytes_left_(byte_limit), stop_(std::move(stop)) {}

  void spend(std::uint64_t work) {
    work_ += work;
    if (work_ < next_check_) return;
    next_check_ = work_ + kCheckInterval;
    if (stop_.stop_requested()) throw Stopped();
    if (work_ > work_limit_) throw TooLarge();
  }

  // Whoever makes an item also answers for the copies and indexes that later stages make of it.
  void store(std::size_t bytes) {
    if (bytes > bytes_left_) throw TooLarge();
    bytes_left_ -= bytes;
  }

  // For short-lived data, which may use the memory that is left without using it up.
  Effort for_scratch() const { return {kNoLimit, bytes_left_, {}}; }

  std::uint64_t spent() const { return work_; }
  void lift_work_limit() { work_limit_ = kNoLimit; }

 private:
  // Well under a millisecond.
  static constexpr std::uint64_t kCheckInterval = 10'000;

  std::uint64_t work_ = 0;
  std::uint64_t next_check_ = 0;
  std::uint64_t work_limit_;
  std::size_t bytes_left_;
  std::stop_token stop_;
};

}  // namespace bdpo2::grounding
