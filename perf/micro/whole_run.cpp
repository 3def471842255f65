// Where the time of a default run goes.
#include <benchmark/benchmark.h>

#include <functional>

#include "api/internals.h"
#include "benchmarks.h"

namespace bdpo2::perf {
namespace {

void time_whole_run(benchmark::State& timer, const Workload& workload) {
  const Task task = Task::from_files(workload.files.domain, workload.files.problem);
  // Plans are validated one at a time, which is serial work too.
  const auto is_valid = [&](const Discovery& discovery) {
    return validate(Internals::make_plan(task, workload.grounding.lift(discovery.plan))).valid;
  };
  const Settings settings = resolve_settings(with_workers(static_cast<unsigned>(timer.range(0))));
  const api::Seconds time = std::chrono::milliseconds(timer.range(1));
  for ([[maybe_unused]] auto iteration : timer) {
    const RunOutcome outcome = run_for(time, workload.grounding, settings, {is_valid, {}});
    double busy = 0;
    for (const WorkerTime& worker : outcome.workers) busy += worker.working;
    timer.SetItemsProcessed(static_cast<std::int64_t>(outcome.progress.expansions));
    timer.counters["busy_seconds"] = busy;
    timer.counters["serial_share"] = outcome.serial_seconds / busy;
  }
}

// Windows at two small levels of effort. Indexing the task and merging their edits are part of their cost.
void count_attempts(benchmark::State& timer, const Workload& workload) {
  Settings settings = resolve_settings(with_workers(1));
  settings.moves = settings.descents;
  for ([[maybe_unused]] auto iteration : timer) {
    const RunOutcome outcome =
        run_for(std::chrono::milliseconds(timer.range(0)), workload.grounding, settings);
    timer.SetItemsProcessed(static_cast<std::int64_t>(outcome.progress.attempts));
  }
}

}  // namespace

void register_whole_run(const Workload& workload) {
  benchmark::RegisterBenchmark("attempts", count_attempts, std::cref(workload))
      ->ArgName("ms")
      ->Arg(100)
      ->Arg(5000)
      ->Iterations(1)
      ->UseRealTime();
  benchmark::RegisterBenchmark("whole_run", time_whole_run, std::cref(workload))
      ->ArgNames({"workers", "ms"})
      ->ArgsProduct({{1, 2}, {3000, 30'000}})
      ->Iterations(1)
      ->UseRealTime()
      ->Unit(benchmark::kSecond);
}

}  // namespace bdpo2::perf
