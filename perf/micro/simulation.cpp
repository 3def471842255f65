// Scaling past this machine's cores. The flow graph is the real one, but each search only sleeps for as long
// as a recorded one took. That shows what scheduling and locks cost, and nothing of caches or memory
// bandwidth.
#include <benchmark/benchmark.h>

#include <ctime>
#include <map>
#include <memory>
#include <optional>

#include "benchmarks.h"
#include "sleepers.h"
#include "support/stopwatch.h"

namespace bdpo2::perf {
namespace {

constexpr api::Seconds kRunTime{3};
// With sleeps this many times as long, a few cores can do the real work of all the workers.
constexpr int kStretch = 10;

struct Replay {
  double searching;  // The mean number of workers that were in a search.
  double serial;     // The share of the wall time that serial stages took.
  double cores;      // The real cores that the rest of the work kept busy.
};

// Records on first use, so that it costs nothing when a filter leaves it out.
class Simulation {
 public:
  Simulation(const Grounding& grounding, const Options& options)
      : grounding_(grounding), settings_(resolve_settings(options)) {}

  void measure(benchmark::State& timer) {
    if (!recording_) run_for(kRunTime, grounding_, recording_.emplace().recorders(settings_));
    if (recording_->empty()) return timer.SkipWithError("the task needs no search");
    const auto workers = static_cast<unsigned>(timer.range(0));
    const auto stretch = static_cast<double>(timer.range(1));
    if (!alone_.contains(stretch)) alone_[stretch] = replay(1, stretch);
    for ([[maybe_unused]] auto iteration : timer) {
      const Replay together = replay(workers, stretch);
      const double speed_up = together.searching / alone_[stretch].searching;
      timer.counters["speed_up"] = speed_up;
      timer.counters["efficiency"] = speed_up / workers;
      timer.counters["serial_load"] = together.serial;
      timer.counters["real_cores"] = together.cores;
    }
    timer.SetLabel("SIMULATED");
  }

 private:
  Replay replay(unsigned workers, double stretch) const {
    Sleep sleep(stretch);
    Settings settings = recording_.value().sleepers(settings_, sleep);
    settings.threads = workers;
    const Stopwatch watch;
    const std::clock_t cpu_before = std::clock();
    const RunOutcome outcome = run_for(kRunTime, grounding_, settings);
    const double cpu_seconds = static_cast<double>(std::clock() - cpu_before) / CLOCKS_PER_SEC;
    const double seconds = watch.seconds();
    return {sleep.seconds() / seconds, outcome.serial_seconds / seconds, cpu_seconds / seconds};
  }

  const Grounding& grounding_;
  Settings settings_;
  std::optional<Recording> recording_;
  std::map<double, Replay> alone_;  // By stretch.
};

void register_one(const char* name, const Workload& workload, const Options& options) {
  const auto simulation = std::make_shared<Simulation>(workload.grounding, options);
  const auto measure = [simulation](benchmark::State& timer) { simulation->measure(timer); };
  benchmark::RegisterBenchmark(name, measure)
      ->ArgNames({"workers", "stretch"})
      ->ArgsProduct({{16, 64}, {1, kStretch}})
      ->Iterations(1)
      ->Unit(benchmark::kSecond);
}

}  // namespace

void register_simulation(const Workload& workload) {
  Options options = with_workers(1);
  register_one("simulated_default", workload, options);
  // Naming the subplanners leaves the paper's move as the only source of work.
  options.subplanners = {"ibcs", "pngs"};
  register_one("simulated_scaling", workload, options);
}

}  // namespace bdpo2::perf
