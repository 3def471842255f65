#include "optimise/engine.h"

#include <algorithm>
#include <utility>

namespace bdpo2 {
namespace {

// Time is shared by ticks, so a job that ends before it has counted any would crowd out the others.
constexpr Ticks kLeastJobTicks = 20'000;
constexpr Ticks kFaultTicks = kTicksPerMillisecond;
// The select node must keep up with all the workers.
constexpr Ticks kLeastJobTicksPerWorker = 25'000;
constexpr Ticks kMostQuietSpells = 4;
constexpr double kProgressSeconds = 0.05;
// A wide job leaves its threads about this part of the time to others, between its forks.
constexpr double kGapShare = 0.4;
// Jobs that wait for a turn are called off when less than this part of the memory is free.
constexpr std::size_t kMemoryPerReserve = 4;

std::size_t database_bytes(std::size_t memory) {
  return std::clamp(memory / 16, std::size_t{64} << 10, std::size_t{16} << 20);
}

class RecipeJob final : public Job {
 public:
  RecipeJob(Recipe recipe, MemoryPool& memory, Portfolio& portfolio)
      : recipe_(std::move(recipe)), memory_(memory), portfolio_(portfolio) {
    is_urgent = true;
  }

  void work(Workbench& bench) override {
    Budget lasting(kUnlimited, memory_, bench.budget.stop_token());
    improvers_ = recipe_.make(lasting);
  }
  void conclude(const News& /*news*/) override { portfolio_.add(recipe_.role, std::move(improvers_)); }

 private:
  Recipe recipe_;
  MemoryPool& memory_;
  Portfolio& portfolio_;
  Improvers improvers_;
};

// It depends on the clock, so it has no number and no load.
class ProgressReport final : public PlainSlice {
 public:
  ProgressReport(const RunListener& listener, const RunProgress& progress)
      : PlainSlice(Node::publish), listener_(listener), progress_(progress) {}

 private:
  void work() override { listener_.progress(progress_); }

  const RunListener& listener_;
  RunProgress progress_;
};

}  // namespace

Engine::Engine(const Grounding& grounding, bool has_plan, const EngineSettings& settings,
               std::vector<Recipe> recipes, std::size_t memory, const RunListener& listener,
               const std::stop_token& stop)
    : grounding_is_complete_(grounding.complete),
      settings_(settings),
      is_ordered_(settings.must_repeat && settings.threads > 1),
      listener_(listener),
      on_stop_(stop, [this] { stop_.request_stop(); }),
      random_(settings.seed),
      most_records_(database_bytes(memory) / WindowDatabase::kBytesPerRecord),
      memory_bytes_(memory - std::min(memory, 2 * database_bytes(memory))),
      memory_(memory_bytes_, settings.spare_memory),
      unshared_bytes_(memory_bytes_ - memory_bytes_ / 4),
      recipes_(std::move(recipes)),
      plans_(grounding, has_plan, settings.restart, listener, faults_),
      portfolio_(grounding.task, plans_) {}

std::vector<SlicePtr> Engine::advance(SlicePtr done) {
  const auto step = [&](const SlicePtr& slice) {
    if (slice && !faults_.guard("select", [&] { take_in(slice); })) end_ = RunEnd::exhausted;
    if (faults_.guard("select", [&] { hand_out(); })) return;
    end_ = RunEnd::exhausted;
    faults_.guard("select", [&] { hand_out(); });
  };
  if (done && done == progress_report_) {
    if (done->error) faults_.guard("reporting progress", [&] { std::rethrow_exception(done->error); });
    progress_report_ = nullptr;
  } else if (done && is_ordered_) {
    early_.emplace(done->number, done);
    while (!early_.empty() && early_.begin()->first == taken_in_)
      step(early_.extract(early_.begin()).mapped());
  } else {
    step(done);
  }
  report_progress();
  return std::exchange(outgoing_, {});
}

void Engine::take_in(const SlicePtr& slice) {
  ++taken_in_;
  load_ -= slice->load;
  if (slice->node == Slice::Node::search || slice->node == Slice::Node::urgent_search)
    return take_in(std::static_pointer_cast<RunningJob>(slice));
  if (slice->error) {
    faults_.guard(slice->node == Slice::Node::merge ? "merge" : "publishing",
                  [&] { std::rethrow_exception(slice->error); });
  }
  plans_.conclude(*slice);
}

void Engine::take_in(const Running& running) {
  Job& job = *running->job;
  const Budget& budget = running->budget;
  const std::uint64_t expansions =
      budget.expansions() - std::exchange(running->noted_expansions, budget.expansions());
  totals_.progress.expansions += expansions;
  // At least one a slice, so that a limit ends any run.
  if (!running->turns.empty()) totals_.work += std::max<std::uint64_t>(expansions, 1);
  records_ += std::exchange(running->windows, {}).writes();
  if (records_ > most_records_) {
    database_ = std::make_shared<WindowDatabase>();
    records_ = 0;
  }
  if (running->has_ended()) return conclude(*running);

  plans_.take(job, budget.spent() - std::exchange(running->noted_ticks, budget.spent()), running->trajectory,
              running->turns);
  end_ = reason_to_end();
  const bool has_had_its_turn = job.takes_turns && budget.spent() - running->turn_start >= job.effort;
  has_had_its_turn ? portfolio_.pause(running) : go_on(running);
}

void Engine::conclude(RunningJob& running) {
  Job& job = *running.job;
  Ticks ticks = running.budget.spent() + charge::kAttempt();
  if (running.error) {
    faults_.guard(job.credit.subplanner.empty() ? "set-up" : job.credit.subplanner,
                  [&] { std::rethrow_exception(running.error); });
    job.findings.lower_bound = 0;
    ticks += kFaultTicks;
  }
  job.conclude(news_for(running));
  is_hopeless_ |= job.findings.is_hopeless;
  if (job.attempts > 0 && !job.credit.subplanner.empty()) {
    const Tally tally{job.attempts, running.role == Role::challenger ? 0 : job.improved, running.seconds()};
    totals_.subplanners[std::string(job.credit.subplanner)] += tally;
    totals_.strategies[std::string(job.credit.strategy)] += tally;
    totals_.progress.attempts += job.attempts;
  }
  if (!running.turns.empty()) {
    plans_.take(job, ticks - running.noted_ticks, running.trajectory, running.turns);
    const Ticks least = job.attempts > 0 ? kLeastJobTicks : std::max(job.effort / 4, kLeastJobTicks);
    portfolio_.settle(running, std::max(ticks - running.turn_start, least));
  }
  running.job = nullptr;
  spare_fibers_.push_back(std::move(running.fiber));
  if (running.own) unshared_bytes_ += running.own->bytes;
  if (running.role == Role::first_plan) --first_plan_jobs_;
}

std::optional<RunEnd> Engine::reason_to_end() const {
  const Incumbent& incumbent = plans_.incumbent();
  // With actions missing, the best plan of the ground task need not be the best plan.
  if (incumbent.bound() > kMaxCost) return grounding_is_complete_ ? RunEnd::unsolvable : RunEnd::exhausted;
  if (incumbent.meets_bound()) return grounding_is_complete_ ? RunEnd::optimal : RunEnd::exhausted;
  if (end_) return end_;
  if (is_hopeless_ && !incumbent.best()) return RunEnd::exhausted;
  if (totals_.work >= settings_.work_limit) return RunEnd::work_limit;
  const Ticks quiet = std::max(plans_.ticks() / kMostQuietSpells, plans_.ticks() - plans_.last_saving());
  if (quiet / settings_.threads >= settings_.longest_quiet) return RunEnd::exhausted;
  if (stop_.stop_requested()) return RunEnd::stopped;
  return std::nullopt;
}

void Engine::hand_out() {
  end_ = reason_to_end();
  // Slices would hear of it at a time that is up to chance.
  if (end_ && !is_ordered_) stop_.request_stop();
  call_off_paused();
  while (const SlicePtr slice = plans_.next(Plans::Haste::none)) send(slice);
  const Incumbent& incumbent = plans_.incumbent();
  const unsigned room = settings_.threads * (is_ordered_ ? 2 : 1);
  const bool may_save = !end_ && incumbent.cost() > incumbent.bound();
  while (may_save && load_ < room && (start_recipe() || start_job())) continue;
  if (load_ > 0) return;
  if (const SlicePtr slice = plans_.next(end_ ? Plans::Haste::last : Plans::Haste::idle)) return send(slice);
  if (end_) return;
  end_ = RunEnd::exhausted;
  hand_out();
}

void Engine::call_off_paused() {
  const auto call_off = [&](Role role) {
    for (const Running& running : portfolio_.take_paused(role)) {
      running->is_called_off = true;
      running->turn_start = running->budget.spent();
      go_on(running);
    }
  };
  const bool is_short = !is_ordered_ && memory_.available() < memory_bytes_ / kMemoryPerReserve;
  if (end_ || is_short) call_off(Role::leader);
  if (first_plan_jobs_ > 0 && (end_ || plans_.pool().leader())) call_off(Role::first_plan);
  if (first_plan_jobs_ == 0 && plans_.incumbent().published()) portfolio_.dismiss(Role::first_plan);
}

// Improvers are made when they are first needed.
bool Engine::start_recipe() {
  const auto recipe = std::ranges::find_if(
      recipes_, [&](const Recipe& one) { return (one.role == Role::first_plan) == !plans_.pool().leader(); });
  if (recipe == recipes_.end()) return false;
  MemoryPool& memory = is_ordered_ ? recipe_memory_.emplace_back(memory_bytes_ / 4) : memory_;
  const Role role = recipe->role;
  JobPtr job = std::make_unique<RecipeJob>(std::move(*recipe), memory, portfolio_);
  recipes_.erase(recipe);
  go_on(start(std::move(job), role));
  return true;
}

bool Engine::start_job() {
  std::optional<Portfolio::Choice> choice = portfolio_.choose(pace(), random_);
  if (!choice) return false;
  const Running running = choice->paused ? choice->paused : start(std::move(choice->job), choice->role);
  if (!choice->paused) running->trajectory = choice->trajectory;
  running->turns = std::move(choice->turns);
  running->turn_start = running->budget.spent();
  go_on(running);
  return true;
}

Engine::Running Engine::start(JobPtr job, Role role) {
  std::unique_ptr<OwnMemory> own;
  if (is_ordered_) {
    own = std::make_unique<OwnMemory>(unshared_bytes_ / (job->threads + settings_.threads) * job->threads,
                                      job->threads, settings_.spare_memory);
    unshared_bytes_ -= own->bytes;
  }
  if (spare_fibers_.empty()) spare_fibers_.push_back(std::make_unique<Fiber>());
  auto running = std::make_shared<RunningJob>(std::move(job), std::move(spare_fibers_.back()), memory_,
                                              std::move(own), stop_.get_token(), random_.next());
  spare_fibers_.pop_back();
  if (is_ordered_) running->budget.waive_shared();
  running->role = role;
  running->start_seconds = clock_.seconds();
  if (role == Role::first_plan) ++first_plan_jobs_;
  return running;
}

// Sends the job's next slice.
void Engine::go_on(const Running& running) {
  Job& job = *running->job;
  Budget& budget = running->budget;
  for (Bandit::Pull& turn : running->turns)
    turn.bandit->book(turn, budget.spent() - running->turn_start, job.effort);
  for (Bandit::Pull& pull : job.pulls) pull.bandit->book(pull, budget.spent(), job.effort);
  running->news = news_for(*running);
  running->is_called_off |= end_ || (running->role == Role::first_plan && plans_.pool().leader());
  running->windows = {database_, sent_, is_ordered_ ? taken_in_ : UINT64_MAX};
  const std::uint64_t work_left = settings_.work_limit - std::min(totals_.work, settings_.work_limit);
  budget.allow_expansions(work_left / settings_.threads + 1);
  // Threads may be slow to come, so a wide job is told what it can still do in the time that is left.
  if (settings_.seconds && job.threads > 1 && running->trajectory) {
    const double taken = clock_.seconds() - running->start_seconds;
    const double left = std::max(*settings_.seconds - clock_.seconds(), 0.0);
    if (taken > left / 4 && budget.spent() > 0)
      budget.shorten(static_cast<Ticks>(0.95 * static_cast<double>(budget.spent()) * left / taken));
  }
  running->load = running->width() - static_cast<unsigned>(kGapShare * running->width());
  running->prepare();
  send(running);
}

void Engine::send(const SlicePtr& slice) {
  outgoing_.push_back(slice);
  slice->number = sent_++;
  load_ += slice->load;
}

void Engine::report_progress() {
  if (!listener_.progress || progress_report_ || end_ || clock_.seconds() < next_progress_) return;
  next_progress_ = clock_.seconds() + kProgressSeconds;
  progress_report_ = outgoing_.emplace_back(std::make_shared<ProgressReport>(listener_, progress()));
}

Pace Engine::pace() const {
  const unsigned workers = settings_.threads;
  Pace pace{.workers = workers,
            .done = plans_.ticks() / workers,
            .most_effort = settings_.longest_quiet / 2,
            .least_job = is_ordered_ ? kSliceTicks / 2 : kLeastJobTicksPerWorker * (workers - 1)};
  if (!settings_.seconds || workers == 1 || !plans_.pool().leader()) return pace;
  if (const double seconds = clock_.seconds(); seconds > 0.1 * *settings_.seconds && seconds > 0) {
    pace.left = static_cast<Ticks>(0.85 * static_cast<double>(pace.done) *
                                   std::max(*settings_.seconds - seconds, 0.0) / seconds);
  }
  return pace;
}

News Engine::news_for(const RunningJob& running) const {
  const TrajectoryPtr& trajectory = running.trajectory;
  return {trajectory && !trajectory->is_retired ? trajectory->newest : nullptr, plans_.incumbent().cost()};
}

RunProgress Engine::progress() const {
  RunProgress progress = totals_.progress;
  const Cost bound = plans_.incumbent().bound();
  progress.lower_bound = grounding_is_complete_ && bound <= kMaxCost ? bound : 0;
  progress.restarts = plans_.restarts();
  return progress;
}

RunOutcome Engine::outcome() const {
  RunOutcome outcome = totals_;
  if (const SnapshotPtr& best = plans_.incumbent().published()) outcome.plan = best->plan();
  outcome.end = reason_to_end().value_or(RunEnd::stopped);
  outcome.progress = progress();
  outcome.edits = plans_.edits();
  outcome.faults = faults_.list();
  return outcome;
}

}  // namespace bdpo2
