// Stand-ins for the subplanners, which only sleep for as long as real ones took.
#pragma once

#include <atomic>
#include <vector>

#include "optimise/settings.h"

namespace bdpo2::perf {

struct RecordedSearch {
  double seconds = 0;
  Ticks ticks = 0;
  bool found = false;  // Whether it had a plan to check and to merge.
};

// Thread-safe.
class Sleep {
 public:
  explicit Sleep(double stretch) : stretch_(stretch) {}

  void in_place_of(const RecordedSearch& search, Budget& budget);
  // Of all sleeps so far. Waking late is a loss, so it does not count.
  double seconds() const { return seconds_; }

 private:
  double stretch_;
  std::atomic<double> seconds_ = 0;
};

// The searches of one run. It must outlive the settings that it makes.
class Recording {
 public:
  // Real searches that note their durations here. For one worker only.
  Settings recorders(Settings settings);
  // Each search draws from the durations of its kind. A kind of move that never ran is left out.
  Settings sleepers(Settings settings, Sleep& sleep) const;
  bool empty() const;

 private:
  std::vector<std::vector<RecordedSearch>> moves_;  // By kind.
};

}  // namespace bdpo2::perf
