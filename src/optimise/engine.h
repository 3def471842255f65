#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>
#include <stop_token>

#include "optimise/pool.h"
#include "optimise/settings.h"
#include "optimise/worker.h"

namespace bdpo2 {

// What the workers of a run share, and the stages that each of them goes through, in this order, again and
// again. Different workers may be in any stages at once. A stage that fails is logged as a fault.
//
// With one worker no decision reads the clock, so its run repeats exactly.
class Engine {
 public:
  Engine(const Grounding& grounding, bool has_plan, const Settings& settings, unsigned workers,
         std::size_t memory, std::function<bool(const Discovery&)> publish, const std::stop_token& stop = {});

  // The bandits choose a move, a plan, a window source and a subplanner. A long search that lacks a helper
  // comes first. False once the run is over.
  bool select(Worker& worker);
  // The source proposes a window, which is claimed in the database and compiled to a small task.
  void cut(Worker& worker);
  // The subplanner searches. A long search takes the next five stages in its stride.
  void solve(Worker& worker);
  // The solution becomes an edit, and waits in the database.
  void store(Worker& worker);
  // The restart rule.
  bool is_merge_due(Worker& worker);
  // The waiting edits go into their plans, and pay the bandits that chose them. One worker at a time.
  void merge(Worker& worker);
  // Windows are cut from the merged plan from now on.
  void restart(Worker& worker);
  // The best plan is validated and shown.
  void publish();
  // The bandits, the source and the database hear how the attempt went.
  void learn(Worker& worker);

  // Once all workers have stopped: merges and publishes what is pending.
  RunOutcome finish();

  RunProgress progress() const;
  std::deque<Worker>& workers() { return workers_; }
  const std::vector<std::string>& idle_moves() const { return idle_moves_; }
  FaultLog& faults() { return faults_; }

 private:
  // Moves that share time.
  struct MoveTable {
    std::deque<Move> moves;
    std::optional<Bandit> bandit;
  };

  // engine.cpp
  void fill(MoveTable& table, const std::vector<MoveKind>& kinds, const Grounding& grounding);
  void admit(const GroundPlan& other);
  std::optional<RunEnd> reason_to_end() const;
  void choose(Worker& worker, Attempt& attempt);
  void settle(Worker& worker, Attempt& attempt);
  void favour_best_race();
  // attempt.cpp
  Peers peers_for(const Attempt& attempt, Random& random) const;
  std::optional<Ticks> effort_for(const Attempt& attempt) const;
  unsigned crew_for(const Attempt& attempt) const;
  Ticks overrun_for(const Attempt& attempt) const;
  void keep_pace(Attempt& attempt, const Stopwatch& since_start, Ticks spent) const;
  void search(Worker& worker, Attempt& attempt);
  bool is_still_wanted(const Attempt& attempt, Search& search, Cost first_bound) const;
  void take_solution(Worker& worker, const GroundPlan& plan);
  // merge_stage.cpp
  void store_edit(Attempt& attempt);
  void merge_into(const TrajectoryPtr& trajectory, std::span<const WaitingEdit> waiting, Worker& worker);
  void offer(const TrajectoryPtr& trajectory, const Credit& credit);
  void publish_now();

  const GroundTask& task_;
  const bool grounding_is_complete_;
  const Settings& settings_;
  std::stop_source ending_;    // Stops all attempts.
  std::stop_source has_plan_;  // Frees the searches for a first plan that wait for a turn.
  const std::stop_callback<std::function<void()>> on_stop_;
  const Stopwatch clock_;
  const SubproblemCompiler compiler_;
  const SnapshotPtr no_plan_;

  FaultLog faults_;
  Incumbent incumbent_;
  MemoryPool memory_;
  WindowDatabase database_;
  Pool pool_;
  std::vector<NamedSource> grown_sources_;
  MoveTable moves_;
  MoveTable descents_;
  MoveTable first_plans_;
  std::vector<std::string> idle_moves_;
  std::deque<Worker> workers_;

  // A search is in here once for each helper that it lacks.
  WindowDatabase::Queue<std::shared_ptr<SharedSearch>> vacancies_;
  std::mutex merging_;
  FateCounts fates_{};
  std::atomic<bool> is_hopeless_ = false;  // A search for a first plan has failed with effort to spare.
  std::atomic<bool> is_out_of_patience_ = false;
  std::atomic<Ticks> ticks_ = 0;
  std::atomic<Ticks> last_saving_ = 0;
  std::atomic<Ticks> next_publication_ = 0;
  std::atomic<std::uint64_t> work_ = 0;  // Expansions, but at least one a turn, so that a limit ends any run.
  std::atomic<std::uint64_t> attempts_ = 0;
  std::atomic<std::uint64_t> expansions_ = 0;
  std::atomic<std::uint64_t> restarts_ = 0;
};

}  // namespace bdpo2
