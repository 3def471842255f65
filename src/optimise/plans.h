#pragma once

#include <memory>
#include <vector>

#include "optimise/incumbent.h"
#include "optimise/pool.h"
#include "task/grounder.h"

namespace bdpo2 {

// Takes what jobs find through the restart rule, Merge and publishing. It is the select node's, and has the
// slow steps done as slices of their own.
class Plans {
 public:
  Plans(const Grounding& grounding, bool has_plan, const RestartRule& rule, const RunListener& listener,
        FaultLog& faults);

  Pool& pool() { return pool_; }
  const Pool& pool() const { return pool_; }
  const Incumbent& incumbent() const { return incumbent_; }
  Ticks ticks() const { return ticks_; }  // Of all workers.
  Ticks last_saving() const { return last_saving_; }
  std::uint64_t restarts() const { return restarts_; }
  EditTally edits() const;

  // Of a slice of `job` that took `ticks`. `turns` are those of RunningJob.
  void take(Job& job, Ticks ticks, const TrajectoryPtr& trajectory, std::span<const Bandit::Pull> turns);
  // The user's other plans start to challenge the leader.
  void sponsor_given_plans(const Bandit::Pull& sponsor);

  enum class Haste {
    none,
    idle,  // No job is left that would bring a Merge about.
    last,  // And none will come.
  };
  // A Merge or a publication that is due, or else null.
  SlicePtr next(Haste haste);
  void conclude(Slice& slice);

 private:
  class Merging;

  void conclude_merge(const Merging& merging);
  void offer(const TrajectoryPtr& trajectory, const Credit& credit);

  const GroundTask& task_;
  const RestartRule& rule_;
  Simulator simulator_;  // Merge's.
  FateCounts fates_{};
  Pool pool_;
  Incumbent incumbent_;
  std::vector<SnapshotPtr> given_;
  std::vector<TrajectoryPtr> edited_;  // Since their last restart.
  Ticks ticks_ = 0;
  Ticks last_saving_ = 0;
  Ticks next_publication_ = 0;
  std::uint64_t restarts_ = 0;
};

}  // namespace bdpo2
