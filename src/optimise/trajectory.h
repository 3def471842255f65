#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "merge/merge.h"
#include "optimise/bandit.h"
#include "optimise/incumbent.h"
#include "optimise/restart_rule.h"

namespace bdpo2 {

// Why a plan that is not the best gets time.
struct Challenge {
  Credit credit;
  Bandit::Pull sponsor;  // The move that made it. Its turns go to the plan, and it is paid if that wins.
  Ticks patience = 0;    // How long it may go without a saving.
};

// One plan through its versions. It never gets dearer. Thread-safe, but for the log, which is Merge's.
class Trajectory {
 public:
  explicit Trajectory(const SnapshotPtr& first, const Challenge& why = {})
      : challenge(why), base_(first), newest_(first) {}

  // Windows are cut from the base. The newest snapshot has the edits that were merged since the restart.
  std::pair<SnapshotPtr, SnapshotPtr> base_and_newest() const {
    const std::lock_guard lock(mutex_);
    return {base_, newest_};
  }
  SnapshotPtr newest() const { return base_and_newest().second; }

  void advance_to(SnapshotPtr merged) {
    const std::lock_guard lock(mutex_);
    if (merged->cost() < newest_->cost()) last_saving_ = ticks_;
    newest_.swap(merged);
  }

  // Returns false if the base is already as new.
  bool restart_from(SnapshotPtr snapshot) {
    const std::lock_guard lock(mutex_);
    if (snapshot->version() <= base_->version()) return false;
    base_.swap(snapshot);
    return true;
  }

  // Adds `news` to the delay. What it returns is the caller's to do: no other worker is told to.
  Due note(const Delay& news, const RestartRule& rule) {
    const std::lock_guard lock(mutex_);
    ticks_ += news.ticks;
    delay_.ticks += news.ticks;
    delay_.has_edits |= news.has_edits;
    delay_.has_unmerged_edits |= news.has_edits;
    delay_.improved_steps += news.improved_steps;
    delay_.failures = news.improved_steps > 0 ? 0 : delay_.failures + news.failures;
    const Due due = rule.decide(delay_, *base_);
    if (due == Due::merge) delay_.has_unmerged_edits = false;
    if (due == Due::merge_and_restart) delay_ = {};
    return due;
  }

  bool is_out_of_patience() const {
    constexpr Ticks kMostPatiences = 6;
    const std::lock_guard lock(mutex_);
    return ticks_ >= std::min(last_saving_ + challenge.patience, kMostPatiences * challenge.patience);
  }

  const Challenge challenge;
  std::atomic<bool> is_retired = false;
  SavingLog log;

 private:
  mutable std::mutex mutex_;
  SnapshotPtr base_;
  SnapshotPtr newest_;
  Delay delay_;
  Ticks ticks_ = 0;
  Ticks last_saving_ = 0;
};
using TrajectoryPtr = std::shared_ptr<Trajectory>;

}  // namespace bdpo2
