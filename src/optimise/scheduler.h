#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <mutex>
#include <optional>
#include <stop_token>

#include "optimise/first_plan_race.h"
#include "optimise/window_pipeline.h"
#include "walk/time_share.h"

namespace bdpo2 {

// Decides what each worker does next, and when the run ends. Each worker goes round select, run and record
// until select has nothing for it. Different workers may do so from different threads at once.
//
// No decision reads the clock, so a run with one worker repeats exactly.
class Scheduler {
 public:
  Scheduler(SharedState& shared, unsigned workers, bool grounding_is_complete);

  // Null once the run is over. The job lives until it is recorded.
  const Job* select(std::size_t worker);
  void run(std::size_t worker);
  void record(std::size_t worker);

  void request_stop() { stop_.request_stop(); }
  RunProgress progress() const;

  // Once no job is running: merges and publishes what is pending.
  RunOutcome finish();

 private:
  struct Seat {
    Seat(SharedState& shared, std::uint64_t seed) : worker(shared, seed) {}

    Worker worker;
    Job job;
    bool busy = false;  // From select to record.
    std::optional<TimeShare::Pull> pull;
    std::stop_source stop;
    std::optional<Budget> budget;
    std::uint64_t recorded_attempts = 0;
    double busy_seconds = 0;
    double merge_seconds = 0;
  };

  std::optional<RunEnd> reason_to_end() const;
  Job choose_job(Seat& seat);
  void assign(Seat& seat, Job job);
  void record_result(const FirstPlanJob& job);
  void record_result(const WalkJob& /*job*/) {}
  void record_result(const BoundJob& job);
  void record_result(const DeorderJob& job);
  template <typename PipelineJob>
  void record_result(const PipelineJob& job) {
    pipeline_.record(job);
  }

  SharedState& shared_;
  bool grounding_is_complete_;
  std::stop_source stop_;

  mutable std::mutex mutex_;
  std::deque<Seat> seats_;
  FirstPlanRace first_plan_race_;
  WindowPipeline pipeline_;
  TimeShare shares_;                       // An arm for each of the walk's, and then one for the pipeline.
  std::optional<Ticks> next_bound_ticks_;  // Empty while a BoundJob runs, and once one has finished.
  RunProgress progress_;
  Ticks ticks_ = 0;
  std::uint64_t work_ = 0;  // Expansions, but at least one a job, so that a work limit ends any run.
  double serial_seconds_ = 0;
};

}  // namespace bdpo2
