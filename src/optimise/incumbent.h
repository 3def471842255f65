#pragma once

#include <memory>
#include <optional>

#include "optimise/fault_log.h"
#include "optimise/improver.h"
#include "optimise/outcome.h"
#include "optimise/slice.h"

namespace bdpo2 {

// Shows the listener a plan, less its useless steps, if that beats the last one.
class Publication final : public PlainSlice {
 public:
  enum class Result { shown, no_better, rejected };

  Publication(SnapshotPtr best, Credit finder, Score to_beat, bool is_last, MemoryPool& memory,
              const RunListener& listener)
      : PlainSlice(Node::publish),
        plan(std::move(best)),
        credit(finder),
        to_beat_(to_beat),
        is_last_(is_last),
        memory_(memory),
        listener_(listener) {}

  SnapshotPtr plan;
  Credit credit;
  Result result = Result::rejected;

 private:
  void work() override;

  Score to_beat_;
  bool is_last_;
  MemoryPool& memory_;
  const RunListener& listener_;
};

// The best plan of a run, and the best lower bound on the ground task.
//
// An offer takes effect at once and costs next to nothing. Publishing is slow and separate: plans that are
// beaten while the listener is busy are never shown to it.
class Incumbent {
 public:
  // `given` may be null. It counts as published.
  Incumbent(const SnapshotPtr& given, const RunListener& listener, FaultLog& faults);

  const SnapshotPtr& best() const { return best_; }
  Cost cost() const { return best_ ? best_->cost() : kInfiniteCost; }
  const SnapshotPtr& published() const { return published_; }

  // The plan must solve the ground task. It is kept if it is better.
  void offer(const SnapshotPtr& plan, Credit credit);

  // Null if there is nothing new, or the last one has not been concluded. `is_last` allows it to take longer
  // over making the plan short.
  std::shared_ptr<Publication> publication(bool is_last);
  // Returns whether the best plan has changed its cost: it was rejected, or lost steps that cost something.
  bool conclude(const Publication& publication);

  // Takes a proof that no plan of the ground task is cheaper than `bound`.
  void raise_bound(Cost bound);
  Cost bound() const { return bound_; }
  bool meets_bound() const { return published_ && published_->cost() == bound_; }

 private:
  static constexpr std::size_t kShorteningBytes = std::size_t{16} << 20;

  void drop_refuted_bound();

  const RunListener& listener_;
  FaultLog& faults_;
  MemoryPool memory_{kShorteningBytes};
  SnapshotPtr best_;
  Credit credit_{"elimination", "whole-plan"};
  SnapshotPtr published_;
  bool has_news_;
  bool is_publishing_ = false;
  bool has_had_last_ = false;
  Cost bound_ = 0;
};

}  // namespace bdpo2
