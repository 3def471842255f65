#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <vector>

#include "merge/merge.h"
#include "optimise/improver.h"
#include "optimise/restart_rule.h"

namespace bdpo2 {

// An edit on its way to Merge.
struct WaitingEdit {
  EditPtr edit;
  Credit credit;
  std::vector<Bandit::Pull> payees;
};

// Why a plan that is not the best gets time.
struct Challenge {
  Credit credit;
  std::optional<Bandit::Pull> sponsor;  // Its improver's turns go to the plan, and it is paid if that wins.
  Ticks patience = 0;                   // How long it may go without a saving.
};

// One plan through its versions. It never gets dearer.
struct Trajectory {
  explicit Trajectory(const SnapshotPtr& first, const Challenge& why = {})
      : challenge(why), base(first), newest(first) {}

  // Takes what a slice on this plan has done, and asks the restart rule.
  void note(const Delay& news, const RestartRule& rule) {
    ticks += news.ticks;
    delay.ticks += news.ticks;
    delay.has_edits |= news.has_edits;
    delay.improved_steps += news.improved_steps;
    delay.failures = news.improved_steps > 0 ? 0 : delay.failures + news.failures;
    delay.has_unmerged_edits = !waiting.empty();
    due = std::max(due, rule.decide(delay, *base));
  }

  bool is_out_of_patience() const {
    constexpr Ticks kMostPatiences = 6;
    return ticks >= std::min(last_saving + challenge.patience, kMostPatiences * challenge.patience);
  }

  Challenge challenge;
  SnapshotPtr base;    // Windows are cut from it.
  SnapshotPtr newest;  // It has the edits that were merged since the restart.
  std::vector<WaitingEdit> waiting;
  Delay delay;
  Due due = Due::nothing;
  bool is_merging = false;  // The log is then Merge's.
  SavingLog log;
  bool is_retired = false;
  Ticks ticks = 0;
  Ticks last_saving = 0;
};
using TrajectoryPtr = std::shared_ptr<Trajectory>;

}  // namespace bdpo2
