#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "optimise/plans.h"
#include "optimise/running_job.h"

namespace bdpo2 {

// The improvers of a run, and the bandits that share the time among them.
class Portfolio {
 public:
  // Either a new job, or one that has been waiting for this turn.
  struct Choice {
    JobPtr job;
    std::shared_ptr<RunningJob> paused;
    Role role = Role::leader;
    TrajectoryPtr trajectory;
    std::vector<Bandit::Pull> turns;
  };

  Portfolio(const GroundTask& task, Plans& plans)
      : plans_(plans), no_plan_(std::make_shared<const Snapshot>(task, PlanSteps{})) {}

  void add(Role role, Improvers improvers);
  // None if no improver has anything to do.
  std::optional<Choice> choose(const Pace& pace, Random& random);
  // Tells the bandits what a turn has cost.
  void settle(RunningJob& running, Ticks ticks);
  // Until its improver is chosen again.
  void pause(std::shared_ptr<RunningJob> running);
  // Takes out the jobs that wait for a turn.
  std::vector<std::shared_ptr<RunningJob>> take_paused(Role role);
  // For good. No job of theirs may be left.
  void dismiss(Role role);

 private:
  struct Arm {
    std::unique_ptr<Improver> improver;
    double share = 0;
    std::shared_ptr<RunningJob> paused;
  };
  struct Table {
    std::vector<Arm> arms;
    Bandit bandit{BanditPolicy::time_share};
  };

  Table& table(Role role) { return tables_.at(static_cast<std::size_t>(role)); }
  std::optional<Choice> choose_for(Role role, const TrajectoryPtr& trajectory, const Pace& pace,
                                   Random& random);

  Plans& plans_;
  const SnapshotPtr no_plan_;
  std::array<Table, 3> tables_;
};

}  // namespace bdpo2
