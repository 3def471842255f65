#pragma once

#include "optimise/jobs.h"

namespace bdpo2 {

// Hands out the searches for a first plan. Every worker runs one, each with its own random numbers, and every
// second one starts with beams. Whenever one runs out of memory there is one fewer, which leaves more to the
// others. Not thread-safe.
class FirstPlanRace {
 public:
  explicit FirstPlanRace(unsigned workers) : places_(workers) {}

  FirstPlanJob next_job() {
    if (running_ >= places_) return {FirstPlanJob::Role::stand_by};
    ++running_;
    return {places_ == 1 ? FirstPlanJob::Role::search_alone : FirstPlanJob::Role::search, running_ % 2 == 0};
  }

  void record(const FirstPlanJob& job) {
    if (job.role == FirstPlanJob::Role::stand_by) return;
    --running_;
    if (job.unsolvable) {
      end_ = RunEnd::unsolvable;
    } else if (job.verdict == Verdict::failed) {
      if (job.role == FirstPlanJob::Role::search_alone && !end_) end_ = RunEnd::exhausted;
      if (places_ > 1) --places_;
    }
  }

  // Empty while there is hope of a plan.
  std::optional<RunEnd> end() const { return end_; }

 private:
  unsigned places_;
  unsigned running_ = 0;
  std::optional<RunEnd> end_;
};

}  // namespace bdpo2
