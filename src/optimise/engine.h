#pragma once

#include <deque>
#include <map>
#include <optional>
#include <stop_token>

#include "optimise/engine_settings.h"
#include "optimise/portfolio.h"
#include "support/stopwatch.h"

namespace bdpo2 {

// The select node: it takes in each slice that has ended, and decides what starts next. It is the only one to
// change the plans, the bandits and the improvers.
//
// A run that must repeat takes slices in in the order in which it handed them out, and hands out twice as
// many as it has workers so that they need not wait for the slowest.
class Engine {
 public:
  Engine(const Grounding& grounding, bool has_plan, const EngineSettings& settings,
         std::vector<Recipe> recipes, std::size_t memory, const RunListener& listener,
         const std::stop_token& stop = {});

  // Returns the slices to start. `done` is null the first time. The run is over when none is left.
  std::vector<SlicePtr> advance(SlicePtr done);
  RunOutcome outcome() const;

 private:
  using Running = std::shared_ptr<RunningJob>;

  void take_in(const SlicePtr& slice);
  void take_in(const Running& running);
  void conclude(RunningJob& running);
  std::optional<RunEnd> reason_to_end() const;
  void hand_out();
  void call_off_paused();
  bool start_recipe();
  bool start_job();
  Running start(JobPtr job, Role role);
  void go_on(const Running& running);
  void send(const SlicePtr& slice);
  void report_progress();
  Pace pace() const;
  News news_for(const RunningJob& running) const;
  RunProgress progress() const;

  const bool grounding_is_complete_;
  const EngineSettings& settings_;
  const bool is_ordered_;
  const RunListener& listener_;
  std::stop_source stop_;
  const std::stop_callback<std::function<void()>> on_stop_;
  const Stopwatch clock_;
  Random random_;
  FaultLog faults_;

  const std::size_t most_records_;
  const std::size_t memory_bytes_;
  MemoryPool memory_;
  std::size_t unshared_bytes_;  // What is left for jobs that have their own.
  std::deque<MemoryPool> recipe_memory_;
  std::shared_ptr<WindowDatabase> database_ = std::make_shared<WindowDatabase>();
  std::size_t records_ = 0;
  std::vector<std::unique_ptr<Fiber>> spare_fibers_;

  std::vector<Recipe> recipes_;  // That have not started.
  Plans plans_;
  Portfolio portfolio_;

  std::vector<SlicePtr> outgoing_;
  std::map<std::uint64_t, SlicePtr> early_;  // They have ended before their turn to be taken in.
  std::uint64_t sent_ = 0;
  std::uint64_t taken_in_ = 0;
  unsigned load_ = 0;
  unsigned first_plan_jobs_ = 0;
  bool is_hopeless_ = false;
  std::optional<RunEnd> end_;
  double next_progress_ = 0;
  SlicePtr progress_report_;  // On its way.
  RunOutcome totals_;
};

}  // namespace bdpo2
