// The flow graph:
//
//               +--> deorder (one at a time) --+
//               +--> extract windows ----------+
//   select -----+--> optimise -----------------+--> record --> publish --+
//     ^         +--> Merge (one at a time) ----+                         |
//     +------------------------------------------------------------------+
//
// A message is the number of a worker, and there are as many as threads. So every message has a thread to
// carry it, no stage waits behind a long search, and no queue grows. To end, select stops passing messages
// on.
#include "optimise/optimiser.h"

#include <tbb/flow_graph.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <mutex>

#include "optimise/scheduler.h"

namespace bdpo2 {
namespace {

namespace flow = tbb::flow;

constexpr double kProgressSeconds = 0.05;
// TBB's limit on threads is for the whole process, and the lowest live one wins. So each run lifts it far
// enough for the others too, and leaves the exact count to its arena.
constexpr std::size_t kProcessThreads = 1024;

// Calls the listener from one thread at a time.
class Announcer {
 public:
  explicit Announcer(const RunListener& listener) : listener_(listener) {}

  bool publish(const Discovery& discovery) {
    const std::lock_guard lock(mutex_);
    return listener_.publish(discovery);
  }

  void report_progress(const Scheduler& scheduler) {
    if (!listener_.progress) return;
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || since_progress_.seconds() < kProgressSeconds) return;
    listener_.progress(scheduler.progress());
    since_progress_ = Stopwatch();
  }

 private:
  const RunListener& listener_;
  std::mutex mutex_;
  Stopwatch since_progress_;
};

// Call it inside the arena: a graph joins the one that it is made in.
void run_graph(Scheduler& scheduler, SharedState& shared, Announcer& announcer, unsigned workers) {
  using Message = std::size_t;
  using Stage = flow::function_node<Message, Message>;

  // An exception cancels the graph, but not the searches that are running.
  const auto stop_on_throw = [&](auto work) {
    return [&scheduler, work](Message worker) {
      try {
        work(worker);
      } catch (...) {
        scheduler.request_stop();
        throw;
      }
      return worker;
    };
  };
  const auto run_job = stop_on_throw([&](Message worker) { scheduler.run(worker); });

  flow::graph graph;
  Stage deorder(graph, flow::serial, run_job);
  Stage extract(graph, flow::unlimited, run_job);
  Stage optimise(graph, flow::unlimited, run_job);
  Stage merge(graph, flow::serial, run_job);
  Stage record(graph, flow::serial, stop_on_throw([&](Message worker) { scheduler.record(worker); }));
  Stage publish(graph, flow::unlimited, stop_on_throw([&](Message) {
                  shared.incumbent.publish();
                  shared.faults.guard("reporting progress", [&] { announcer.report_progress(scheduler); });
                }));
  const auto stage_for = [&](const Job& job) -> Stage& {
    if (std::holds_alternative<DeorderJob>(job)) return deorder;
    if (std::holds_alternative<ExtractJob>(job)) return extract;
    return std::holds_alternative<MergeJob>(job) ? merge : optimise;
  };
  Stage select(graph, flow::serial, stop_on_throw([&](Message worker) {
                 if (const Job* job = scheduler.select(worker)) stage_for(*job).try_put(worker);
               }));

  for (Stage* stage : {&deorder, &extract, &optimise, &merge}) flow::make_edge(*stage, record);
  flow::make_edge(record, publish);
  flow::make_edge(publish, select);
  for (Message worker = 0; worker < workers; ++worker) select.try_put(worker);
  graph.wait_for_all();
}

}  // namespace

RunOutcome run_optimiser(const Grounding& grounding, bool has_plan, const Settings& settings,
                         std::size_t search_memory, const RunListener& listener,
                         const std::stop_token& stop) {
  constexpr auto kParallelism = tbb::global_control::max_allowed_parallelism;
  const tbb::global_control control(kParallelism, std::max<std::size_t>(settings.threads, kProcessThreads));
  // The program around us may hold a lower limit, and a worker without a thread would never finish its job.
  const auto workers = static_cast<unsigned>(
      std::min<std::size_t>(settings.threads, tbb::global_control::active_value(kParallelism)));

  Announcer announcer(listener);
  SharedState shared(
      grounding, has_plan, settings, search_memory,
      [&](const Discovery& discovery) { return announcer.publish(discovery); }, stop);
  Scheduler scheduler(shared, workers, grounding.complete);
  const std::stop_callback forward_stop(stop, [&] { scheduler.request_stop(); });
  tbb::task_arena arena(static_cast<int>(workers));
  shared.faults.guard("scheduler",
                      [&] { arena.execute([&] { run_graph(scheduler, shared, announcer, workers); }); });
  return scheduler.finish();
}

}  // namespace bdpo2
