#include "optimise/scheduler.h"

#include <algorithm>
#include <utility>

namespace bdpo2 {
namespace {

// The lower bound improves no plan. So it waits until its budget is a small share of the work done, and gets
// a larger one later if that was too little.
constexpr Ticks kFirstBoundTicks = 2 * kTicksPerMillisecond;
constexpr Ticks kWorkPerBoundTick = 20;
constexpr Ticks kBoundGrowth = 4;
// Retries that fail at once, for lack of memory, would otherwise earn budgets that starve the walk.
constexpr Ticks kWorkPerAttemptTick = 10;

}  // namespace

Scheduler::Scheduler(SharedState& shared, unsigned workers, bool grounding_is_complete)
    : shared_(shared),
      grounding_is_complete_(grounding_is_complete),
      first_plan_race_(workers),
      pipeline_(shared) {
  for (unsigned index = 0; index < workers; ++index)
    seats_.emplace_back(shared, mix(shared.settings.seed) + index);
  if (grounding_is_complete) next_bound_ticks_ = kFirstBoundTicks;
  if (!shared.walk) return;
  for (const Walk::Arm& arm : shared.walk->arms()) {
    const MoveKind& kind = arm.kind;
    shares_.add_arm(kind.share, kind.first_ticks + kind.first_ticks_per_action * shared.task.action_count());
  }
  const double pipeline_share = shared.settings.pipeline_share;
  if (pipeline_share > 0) shares_.add_arm(pipeline_share, shared.settings.batch_ticks);
}

const Job* Scheduler::select(std::size_t worker) {
  const std::lock_guard lock(mutex_);
  const Stopwatch watch;
  if (reason_to_end()) {
    request_stop();
    return nullptr;
  }
  Seat& seat = seats_[worker];
  assign(seat, choose_job(seat));
  serial_seconds_ += watch.seconds();
  return &seat.job;
}

// The one place that decides which kind of job a free worker gets.
Job Scheduler::choose_job(Seat& seat) {
  const Incumbent::Plan best = shared_.incumbent.best();
  if (!best) return first_plan_race_.next_job();
  if (next_bound_ticks_ && *next_bound_ticks_ <= ticks_ / kWorkPerBoundTick) {
    return BoundJob{*std::exchange(next_bound_ticks_, std::nullopt)};
  }
  if (shared_.walk) {
    seat.pull = shares_.pull();
    const auto arms = shared_.walk->arms();
    if (seat.pull->arm < arms.size()) return WalkJob{&arms[seat.pull->arm]};
  }
  return pipeline_.next_job(best);
}

void Scheduler::assign(Seat& seat, Job job) {
  const std::uint64_t work_left = shared_.settings.work_limit - std::min(work_, shared_.settings.work_limit);
  seat.job = std::move(job);
  seat.busy = true;
  seat.stop = std::stop_source();
  seat.budget.emplace(kUnlimited, shared_.memory, seat.stop.get_token(),
                      std::max<std::uint64_t>(work_left / seats_.size(), 1));
}

void Scheduler::run(std::size_t worker) {
  Seat& seat = seats_[worker];
  const Stopwatch watch;
  const std::stop_callback forward_stop(stop_.get_token(), [&] { seat.stop.request_stop(); });
  shared_.faults.guard("optimiser",
                       [&] { std::visit([&](auto& job) { job.run(seat.worker, *seat.budget); }, seat.job); });
  const double seconds = watch.seconds();
  seat.busy_seconds += seconds;
  if (std::holds_alternative<MergeJob>(seat.job)) seat.merge_seconds += seconds;
}

void Scheduler::record(std::size_t worker) {
  std::unique_lock lock(mutex_);
  const Stopwatch watch;
  Seat& seat = seats_[worker];
  seat.busy = false;
  ticks_ += std::min(seat.budget->spent(), kUnlimited - ticks_);
  if (shared_.walk) {
    shared_.longest_attempt =
        shared_.settings.first_attempt_ticks + ticks_ / (kWorkPerAttemptTick * seats_.size());
  }
  work_ += std::max<std::uint64_t>(seat.budget->expansions(), 1);
  progress_.expansions += seat.budget->expansions();
  progress_.attempts += seat.worker.attempts() - seat.recorded_attempts;
  seat.recorded_attempts = seat.worker.attempts();
  const auto* const walk = std::get_if<WalkJob>(&seat.job);
  const double gain = seat.worker.take_gain() + (walk != nullptr ? walk->promise : 0);
  if (const auto pull = std::exchange(seat.pull, std::nullopt))
    shares_.settle(*pull, seat.budget->spent(), gain);
  std::visit([&](const auto& job) { record_result(job); }, seat.job);
  serial_seconds_ += watch.seconds();
  lock.unlock();
  seat.job = Job();  // This may free a generation.
}

void Scheduler::record_result(const FirstPlanJob& job) {
  first_plan_race_.record(job);
  if (job.verdict != Verdict::improved) return;
  for (Seat& seat : seats_) {
    if (seat.busy && std::holds_alternative<FirstPlanJob>(seat.job)) seat.stop.request_stop();
  }
}

void Scheduler::record_result(const BoundJob& job) {
  if (job.cut_short) next_bound_ticks_ = job.ticks * kBoundGrowth;
}

void Scheduler::record_result(const DeorderJob& job) {
  pipeline_.record(job);
  for (Seat& seat : seats_) {
    if (seat.busy && pipeline_.is_obsolete(seat.job)) seat.stop.request_stop();
  }
}

std::optional<RunEnd> Scheduler::reason_to_end() const {
  if (const auto end = first_plan_race_.end(); end && !shared_.incumbent.best()) {
    return grounding_is_complete_ ? *end : RunEnd::exhausted;
  }
  // With actions missing, the best plan of the ground task need not be the best plan.
  if (shared_.incumbent.meets_bound()) return grounding_is_complete_ ? RunEnd::optimal : RunEnd::exhausted;
  if (work_ >= shared_.settings.work_limit) return RunEnd::work_limit;
  if (stop_.stop_requested()) return RunEnd::stopped;
  return std::nullopt;
}

RunProgress Scheduler::progress() const {
  const std::lock_guard lock(mutex_);
  RunProgress progress = progress_;
  progress.lower_bound = grounding_is_complete_ ? shared_.incumbent.bound() : 0;
  progress.restarts = pipeline_.restarts();
  return progress;
}

RunOutcome Scheduler::finish() {
  if (const auto job = pipeline_.pending_merge()) {
    assign(seats_.front(), *job);
    run(0);
  }
  shared_.incumbent.publish();

  RunOutcome outcome;
  if (const Incumbent::Plan best = shared_.incumbent.published()) outcome.plan = best->plan;
  outcome.end = reason_to_end().value_or(RunEnd::stopped);
  outcome.progress = progress();
  for (const Seat& seat : seats_) {
    seat.worker.add_tallies_to(outcome);
    outcome.busy_seconds.push_back(seat.busy_seconds);
    outcome.merge_seconds += seat.merge_seconds;
  }
  outcome.serial_seconds = serial_seconds_ + outcome.merge_seconds;
  outcome.faults = shared_.faults.list();
  return outcome;
}

}  // namespace bdpo2
