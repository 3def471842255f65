#pragma once

namespace bdpo2::perf {

// While it lives, adds up how long threads hold any mutex. There can be only one at a time.
class LockClock {
 public:
  LockClock();
  LockClock(const LockClock&) = delete;
  LockClock& operator=(const LockClock&) = delete;
  ~LockClock();

  // Nested locks count once. Each hold includes one reading of the clock, so this errs on the high side.
  double seconds() const;

 private:
  double seconds_before_;
};

}  // namespace bdpo2::perf
