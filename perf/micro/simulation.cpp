// Scaling past this machine's cores. The flow graph is the real one, but each search only sleeps for as long
// as a recorded one took. That shows what scheduling and locks cost, and nothing of caches or memory
// bandwidth.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <ctime>
#include <map>
#include <memory>
#include <mutex>
#include <stdexcept>

#include "api/deadline.h"
#include "benchmarks.h"
#include "optimise/settings.h"
#include "support/stopwatch.h"

namespace bdpo2::perf {
namespace {

using api::Seconds;

constexpr Seconds kRunTime{3};
// With sleeps this many times as long, a few cores can compile the windows of all the workers.
constexpr int kStretch = 10;

// Naming the subplanners leaves the windows' pipeline as the only source of work.
Settings pipeline_settings(unsigned workers) {
  Options options;
  options.threads = workers;
  options.subplanners = {"ibcs", "pngs"};
  return resolve_settings(options);
}

RunOutcome run_for_a_while(const Grounding& grounding, const Settings& settings) {
  std::stop_source stop;
  const api::Deadline deadline(stop, kRunTime);
  const RunListener listener{[](const Discovery&) { return true; }, {}};
  RunOutcome outcome = run_optimiser(grounding, true, settings, kSearchMemory, listener, stop.get_token());
  if (!outcome.faults.empty()) throw std::runtime_error(outcome.faults.front());
  return outcome;
}

// The durations of the searches in a real run with one worker.
std::vector<double> record_searches(const Grounding& grounding) {
  std::vector<double> durations;
  Settings settings = pipeline_settings(1);
  for (NamedSubplanner& subplanner : settings.subplanners) {
    subplanner.search = [&durations, search = subplanner.search](auto&&... arguments) {
      const Stopwatch watch;
      SearchResult result = search(arguments...);
      durations.push_back(watch.seconds());
      return result;
    };
  }
  run_for_a_while(grounding, settings);
  return durations;
}

// Returns the time slept. Waking late is a loss, so it does not count.
double sleep_unless_stopped(double seconds, const std::stop_token& stop) {
  const Stopwatch watch;
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, Seconds(seconds), [] { return false; });
  return std::min(seconds, watch.seconds());
}

struct Replay {
  double searching;  // The mean number of workers that were in a search.
  double serial;     // The share of the wall time that serial stages took.
  double cores;      // The real cores that the rest of the work kept busy.
};

Replay replay(const Grounding& grounding, const std::vector<double>& durations, unsigned workers,
              double stretch) {
  std::atomic<double> slept = 0;
  Settings settings = pipeline_settings(workers);
  for (NamedSubplanner& subplanner : settings.subplanners) {
    subplanner.search = [&](const GroundTask&, std::span<const ActionId>, Budget& budget, Random& random) {
      const double seconds = sleep_unless_stopped(stretch * random.pick(durations), budget.stop_token());
      budget.spend(static_cast<Ticks>(seconds / stretch * kTicksPerSecond));
      slept += seconds;
      return SearchResult{};
    };
  }
  const Stopwatch watch;
  const std::clock_t cpu_before = std::clock();
  const RunOutcome outcome = run_for_a_while(grounding, settings);
  const double cpu_seconds = static_cast<double>(std::clock() - cpu_before) / CLOCKS_PER_SEC;
  const double seconds = watch.seconds();
  return {slept / seconds, outcome.serial_seconds / seconds, cpu_seconds / seconds};
}

// Records on first use, so that it costs nothing when a filter leaves it out.
class Simulation {
 public:
  explicit Simulation(const Grounding& grounding) : grounding_(grounding) {}

  void measure(benchmark::State& timer) {
    if (durations_.empty()) durations_ = record_searches(grounding_);
    if (durations_.empty()) return timer.SkipWithError("the task needs no search");
    const auto workers = static_cast<unsigned>(timer.range(0));
    const auto stretch = static_cast<double>(timer.range(1));
    if (!alone_.contains(stretch)) alone_[stretch] = replay(grounding_, durations_, 1, stretch);
    for ([[maybe_unused]] auto iteration : timer) {
      const Replay together = replay(grounding_, durations_, workers, stretch);
      const double speed_up = together.searching / alone_[stretch].searching;
      timer.counters["speed_up"] = speed_up;
      timer.counters["efficiency"] = speed_up / workers;
      timer.counters["serial_load"] = together.serial;
      timer.counters["real_cores"] = together.cores;
    }
    timer.SetLabel("SIMULATED");
  }

 private:
  const Grounding& grounding_;
  std::vector<double> durations_;
  std::map<double, Replay> alone_;  // By stretch.
};

}  // namespace

void register_simulation(const Workload& workload) {
  const auto simulation = std::make_shared<Simulation>(workload.grounding);
  const auto measure = [simulation](benchmark::State& timer) { simulation->measure(timer); };
  benchmark::RegisterBenchmark("simulated_scaling", measure)
      ->ArgNames({"workers", "stretch"})
      ->ArgsProduct({{16, 64}, {1, kStretch}})
      ->Iterations(1)
      ->Unit(benchmark::kSecond);
}

}  // namespace bdpo2::perf
