#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <string_view>

#include "optimise/fault_log.h"
#include "optimise/optimiser.h"

namespace bdpo2 {

// Who gets the credit for an attempt or a plan.
struct Credit {
  std::string_view subplanner;
  std::string_view strategy;
};

// The best plan of a run, and the best lower bound on the ground task. Thread-safe.
//
// An offer takes effect at once and costs next to nothing. Publishing is slow and separate: plans that are
// beaten while the listener is busy are never shown to it.
class Incumbent {
 public:
  using Plan = std::shared_ptr<const Discovery>;

  // `given` may be null. It counts as published.
  Incumbent(Plan given, std::function<bool(const Discovery&)> publish, FaultLog& faults);

  Plan best() const;
  Cost cost() const { return cost_; }  // Of the best plan; kInfiniteCost without one.
  Plan published() const;

  // The plan must solve the ground task. Returns whether it is the new best.
  bool offer(Discovery discovery);

  // Publishes the best plan, unless another thread is publishing: then this returns at once, and the news
  // waits for the next call. If the listener rejects it, the last published plan is the best again, and this
  // returns false.
  bool publish();
  bool has_news() const { return has_news_; }

  // Takes a proof that no plan of the ground task is cheaper than `bound`.
  void raise_bound(Cost bound);
  Cost bound() const { return bound_; }
  bool meets_bound() const;  // Whether the published plan does.

 private:
  void set_best(Plan plan);
  void drop_refuted_bound();

  std::function<bool(const Discovery&)> publish_;
  FaultLog& faults_;
  mutable std::mutex mutex_;
  Plan best_;
  Plan published_;
  std::atomic<Cost> cost_ = kInfiniteCost;
  std::atomic<Cost> bound_ = 0;
  std::atomic<bool> has_news_ = false;
  bool publishing_ = false;
};

}  // namespace bdpo2
