#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <limits>
#include <stop_token>
#include <utility>

#include "support/charges.h"

namespace bdpo2::grounding {

// Both unwind an attempt at grounding, and never leave `ground`.
struct Stopped {};
struct TooLarge {};

struct Sharing {
  unsigned threads = 1;
  unsigned chunk_bits = 0;
};

// Work is counted, not timed, so that a task always gets the same grounding. A unit is about one tuple read.
// An Effort belongs to one thread.
class Effort {
 public:
  static constexpr std::uint64_t kNoLimit = std::numeric_limits<std::uint64_t>::max();

  Effort(std::uint64_t work_limit, std::size_t byte_limit, std::stop_token stop, Sharing sharing = {})
      : work_limit_(work_limit), byte_limit_(byte_limit), stop_(std::move(stop)), sharing_(sharing) {}

  void spend(std::uint64_t work) {
    work_ += work;
    if (work_ >= next_check_) check();
  }

  // Whoever makes an item also answers for the copies and indexes that later stages make of it.
  void store(std::size_t bytes) {
    if (bytes > byte_limit_ - bytes_) throw TooLarge();
    bytes_ += bytes;
  }
  std::size_t stored() const { return bytes_; }
  void release(std::size_t bytes) { bytes_ -= bytes; }

  // For short-lived data, which may use the memory that is left without using it up.
  Effort for_scratch() const { return {kNoLimit, byte_limit_ - bytes_, {}}; }

  std::uint64_t spent() const { return work_; }
  void lift_work_limit() { work_limit_ = kNoLimit; }

  unsigned threads() const { return sharing_.threads; }
  unsigned chunk_bits() const { return sharing_.chunk_bits; }
  std::size_t chunk_size() const { return std::size_t{1} << sharing_.chunk_bits; }
  // For actions that are taken out of order, and so miss the cache.
  std::size_t scattered_chunk_size() const { return (chunk_size() + 3) / 4; }

  // Runs the pieces side by side, each with an Effort of its own, and is charged with their sum. Only that
  // sum decides whether a limit is passed, so timing does not. With one thread they run in order.
  void share(std::size_t count, const std::function<void(std::size_t, Effort&)>& piece,
             std::size_t most_threads = std::numeric_limits<std::size_t>::max());
  void share(std::initializer_list<std::function<void(Effort&)>> pieces, std::size_t most_threads);

 private:
  struct Sum;

  void check();

  std::uint64_t work_ = 0;
  std::uint64_t next_check_ = 0;
  std::uint64_t work_limit_;
  std::size_t bytes_ = 0;
  std::size_t byte_limit_;
  std::stop_token stop_;
  Sharing sharing_;
  // For a piece: what all the pieces have used, and how much of its own is in that.
  Sum* sum_ = nullptr;
  std::uint64_t summed_work_ = 0;
  std::size_t summed_bytes_ = 0;
};

}  // namespace bdpo2::grounding
