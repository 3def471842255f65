#pragma once

namespace bdpo2::cli {

// `ulimit -t` sets a hard limit, at which the system kills the process with no signal that it could catch.
class CpuLimit {
 public:
  explicit CpuLimit(unsigned threads);

  // Time to ask the run to stop, and time to write the plan whether it has stopped or not.
  bool is_near() const { return seconds_left() < stop_reserve_; }
  bool is_very_near() const { return seconds_left() < stop_reserve_ / 2; }

 private:
  double seconds_left() const;

  double limit_;
  double stop_reserve_;
};

}  // namespace bdpo2::cli
