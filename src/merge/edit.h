#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <span>

#include "window/snapshot.h"

namespace bdpo2 {

// What became of an edit that saves cost.
enum class Fate {
  lost,       // It is not in the plan, or not yet.
  overtaken,  // Edits of the same steps, which save at least as much, are in the plan instead.
  landed,     // It went into the snapshot that it was made on.
  rebased,    // It went into a later one.
};

// By Fate.
using FateCounts = std::array<std::atomic<std::int64_t>, 4>;

// A change to a plan: `before`, `inserted` and `after` take the place of `stretch`. It names steps by their
// ids, so Merge can make it to later versions of the plan too.
class Edit {
 public:
  // Puts `actions`, which solve the window's problem, in the place of the steps inside it.
  Edit(SnapshotPtr snapshot, const Window& window, std::span<const ActionId> actions, Budget& budget);

  bool changes_nothing() const { return stretch.empty() && inserted.empty(); }
  PlanSteps replacement() const;
  // The plan that it was made on, with this change.
  SnapshotPtr own_plan() const;

  // From now on `counts` has it under its fate.
  void count_in(FateCounts& counts);
  void set_fate(Fate fate);
  Fate fate() const { return fate_; }
  bool is_in_plan() const { return fate_ == Fate::landed || fate_ == Fate::rebased; }

  SnapshotPtr base;  // Merge lets go of it.
  Step begin;        // Of the stretch in `base`.
  PlanSteps stretch;
  PlanSteps before;
  PlanSteps removed;
  PlanSteps inserted;
  PlanSteps after;
  Cost saving = 0;

 private:
  void pass_on_ids();

  Fate fate_ = Fate::lost;
  FateCounts* counts_ = nullptr;
};
using EditPtr = std::shared_ptr<Edit>;

}  // namespace bdpo2
