#include <fmt/format.h>

#include <cstdlib>
#include <functional>
#include <future>
#include <limits>
#include <optional>

#include "api/background_run.h"
#include "api/resources.h"
#include "bdpo2/error.h"
#include "cli/allocator.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/cpu_limit.h"
#include "cli/lab_log.h"
#include "cli/outputs.h"
#include "cli/read_and_optimise.h"
#include "cli/signals.h"
#include "report/progress_text.h"

namespace bdpo2::cli {
namespace {

constexpr std::chrono::milliseconds kLookInterval{20};
// What a stopped run gets to merge its last improvements. With the writing, that stays under half a second.
constexpr double kGraceSeconds = 0.35;
constexpr double kNever = std::numeric_limits<double>::infinity();

// The main thread's part in a run: it watches signals, the clock and memory, and sees to all the writing.
class Supervisor {
 public:
  Supervisor(const Arguments& arguments, const Stopwatch& clock)
      : clock_(clock),
        for_lab_(arguments.lab != Lab::none),
        console_(arguments.verbosity, for_lab_),
        outputs_(arguments, console_),
        memory_(arguments.options.memory_limit),
        cpu_limit_(arguments.options.threads),
        run_(std::bind_front(read_and_optimise, arguments, clock, std::ref(inputs_to_read_))) {
    record_.statistics.threads = arguments.options.threads;
    record_.options = arguments.options;
    record_.inputs = arguments.files;
    record_.also = arguments.other_plans;
    record_.ending = Ending::time_limit;
    if (arguments.options.time_limit) end_seconds_ = arguments.options.time_limit->count();
    console_.detail(fmt::format("threads: {}, memory limit: {}, seed: {}", arguments.options.threads,
                                report::format_bytes(arguments.options.memory_limit),
                                arguments.options.seed));
  }

  ExitCode supervise() {
    for (;;) {
      api::News news = run_.wait_for_news(kLookInterval);
      take_in(news);
      if (news.finished() || out_of_time()) return finish(news);
      if (!memory_.keep_within_limit()) stop(Ending::memory_limit);
      outputs_.save_progress(record_.wall_seconds);
      console_.show_progress(record_);
    }
  }

 private:
  void take_in(const api::News& news) {
    if (inputs_.valid() && inputs_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
      const Inputs inputs = inputs_.get();
      record_.task = inputs.task;
      record_.given = inputs.plan;
    }
    for (const std::string& warning : news.warnings) console_.warning(warning);
    for (const Solution& solution : news.plans) {
      record_.add(solution);
      outputs_.add_plan(solution, record_.given);
    }
    if (news.statistics) record_.statistics = *news.statistics;
    record_.wall_seconds = clock_.seconds();
  }

  void stop(Ending reason) {
    if (clock_.seconds() >= end_seconds_) return;
    end_seconds_ = clock_.seconds();
    record_.ending = reason;
    run_.request_stop();
  }

  bool out_of_time() {
    if (interrupted()) stop(Ending::stopped);
    if (cpu_limit_.is_near()) stop(Ending::time_limit);
    return clock_.seconds() > end_seconds_ + kGraceSeconds || cpu_limit_.is_very_near();
  }

  ExitCode finish(const api::News& news) {
    console_.end_progress(record_);
    if (record_.statistics.setup_seconds == 0) record_.statistics.setup_seconds = record_.wall_seconds;
    record_.peak_memory = api::peak_resident_bytes();
    if (!record_.best) return finish_without_plan(news.error);
    ExitCode code = news.error ? console_.error(news.error) : ExitCode::done;
    // The library cannot know why it was told to stop.
    if (news.ending && news.ending != Ending::stopped) record_.ending = *news.ending;
    if (news.error) record_.ending = Ending::stopped;
    for (const std::string& fault : record_.statistics.faults) console_.fault(fault);
    if (!outputs_.finish(record_, [this] { return out_of_time(); })) code = ExitCode::unwritable;
    console_.show_summary(record_);
    return code;
  }

  ExitCode finish_without_plan(const std::exception_ptr& error) {
    const ExitCode code = console_.error(error ? error : missing_plan_error());
    // After any other error, the files may have been named by mistake.
    if (code != ExitCode::no_plan) return code;
    try {
      if (error) std::rethrow_exception(error);
    } catch (const Error& cause) {
      record_.end_without_plan(cause);
    }
    if (!outputs_.finish(record_, [this] { return out_of_time(); })) return ExitCode::unwritable;
    return for_lab_ ? lab_code_without_plan(record_) : code;
  }

  std::exception_ptr missing_plan_error() const {
    const std::string message =
        fmt::format("{} before a plan was read or found", report::words_for_ending(record_).phrase);
    return std::make_exception_ptr(Error(Error::Kind::no_plan, message));
  }

  const Stopwatch& clock_;
  bool for_lab_;
  Console console_;
  Outputs outputs_;
  MemoryGuard memory_;
  CpuLimit cpu_limit_;
  std::promise<Inputs> inputs_to_read_;
  std::future<Inputs> inputs_ = inputs_to_read_.get_future();
  api::BackgroundRun run_;
  report::RunRecord record_;
  double end_seconds_ = kNever;
};

}  // namespace

void optimise_command(const Arguments& arguments, const Stopwatch& process_clock) {
  catch_interrupts();
  Arguments resolved = arguments;
  std::optional<Supervisor> supervisor;
  ExitCode code = ExitCode::done;
  try {
    resolved.options = api::resolve_options(arguments.options);
    code = supervisor.emplace(resolved, process_clock).supervise();
  } catch (...) {
    code = Console().error(std::current_exception());
  }
  // Ends the process here, before the supervisor's destructor can spend time on freeing a huge task.
  std::_Exit(static_cast<int>(arguments.lab == Lab::none ? code : close_lab_log(code)));
}

}  // namespace bdpo2::cli
