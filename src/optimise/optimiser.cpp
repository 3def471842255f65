// The algorithm, as a flow graph. engine.h says what each stage does.
//
//   select --> cut --> solve --> store --> restart rule --> Merge --> restart --> publish --> learn
//     ^                                          |                                   ^          |
//     |                                          +------------ not yet --------------+          |
//     +-----------------------------------------------------------------------------------------+
//
// A message is a worker, and there are as many as threads. So every message has a thread to carry it, no
// stage waits behind a long search, and no queue grows. To end, select stops passing messages on.
#include "optimise/optimiser.h"

#include <tbb/flow_graph.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <mutex>
#include <tuple>
#include <utility>

#include "optimise/engine.h"
#include "search/planners/action_elimination.h"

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

  void report_progress(const Engine& engine) {
    if (!listener_.progress) return;
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock || since_progress_.seconds() < kProgressSeconds) return;
    listener_.progress(engine.progress());
    since_progress_ = Stopwatch();
  }

 private:
  const RunListener& listener_;
  std::mutex mutex_;
  Stopwatch since_progress_;
};

// Call it inside the arena: a graph joins the one that it is made in.
void run_graph(Engine& engine, Announcer& announcer) {
  using Stage = flow::function_node<Worker*, Worker*>;
  using Fork = flow::multifunction_node<Worker*, std::tuple<Worker*, Worker*>>;
  constexpr std::size_t kYes = 0;
  constexpr std::size_t kNo = 1;

  flow::graph graph;
  const auto stage = [&](auto work) {
    return Stage(graph, flow::unlimited, [work](Worker* worker) { return work(*worker), worker; });
  };
  const auto fork = [&](auto question) {
    return Fork(graph, flow::unlimited, [question](Worker* worker, Fork::output_ports_type& ports) {
      (question(*worker) ? std::get<kYes>(ports) : std::get<kNo>(ports)).try_put(worker);
    });
  };
  Fork select = fork([&](Worker& worker) { return engine.select(worker); });
  Stage cut = stage([&](Worker& worker) { engine.cut(worker); });
  Stage solve = stage([&](Worker& worker) { engine.solve(worker); });
  Stage store = stage([&](Worker& worker) { engine.store(worker); });
  Fork restart_rule = fork([&](Worker& worker) { return engine.is_merge_due(worker); });
  Stage merge = stage([&](Worker& worker) { engine.merge(worker); });
  Stage restart = stage([&](Worker& worker) { engine.restart(worker); });
  Stage publish = stage([&](Worker& /*worker*/) {
    engine.publish();
    engine.faults().guard("reporting progress", [&] { announcer.report_progress(engine); });
  });
  Stage learn = stage([&](Worker& worker) { engine.learn(worker); });

  flow::make_edge(flow::output_port<kYes>(select), cut);
  flow::make_edge(cut, solve);
  flow::make_edge(solve, store);
  flow::make_edge(store, restart_rule);
  flow::make_edge(flow::output_port<kYes>(restart_rule), merge);
  flow::make_edge(flow::output_port<kNo>(restart_rule), publish);
  flow::make_edge(merge, restart);
  flow::make_edge(restart, publish);
  flow::make_edge(publish, learn);
  flow::make_edge(learn, select);
  for (Worker& worker : engine.workers()) select.try_put(&worker);
  graph.wait_for_all();
}

}  // namespace

Discovery trim(const Grounding& grounding, std::size_t memory, const std::stop_token& stop) {
  constexpr Ticks kTicksPerStep = 10'000;
  MemoryPool pool(memory);
  Budget budget(100 * kTicksPerMillisecond + kTicksPerStep * grounding.plan.size(), pool, stop);
  GroundPlan plan = grounding.plan;
  while (eliminate_actions(grounding.task, plan, budget) && !budget.exhausted()) continue;
  const Cost cost = grounding.task.cost_of(plan);
  return {std::move(plan), cost, "elimination", "whole-plan"};
}

RunOutcome run_optimiser(const Grounding& grounding, bool has_plan, const Settings& settings,
                         std::size_t search_memory, const RunListener& listener,
                         const std::stop_token& stop) {
  constexpr auto kParallelism = tbb::global_control::max_allowed_parallelism;
  const tbb::global_control control(kParallelism, std::max<std::size_t>(settings.threads, kProcessThreads));
  // The program around us may hold a lower limit, and a worker without a thread would never finish its job.
  const auto workers = static_cast<unsigned>(
      std::min<std::size_t>(settings.threads, tbb::global_control::active_value(kParallelism)));

  Announcer announcer(listener);
  Engine engine(
      grounding, has_plan, settings, workers, search_memory,
      [&](const Discovery& discovery) { return announcer.publish(discovery); }, stop);
  if (listener.idle_move) std::ranges::for_each(engine.idle_moves(), listener.idle_move);
  tbb::task_arena arena(static_cast<int>(workers));
  engine.faults().guard("flow graph", [&] { arena.execute([&] { run_graph(engine, announcer); }); });
  return engine.finish();
}

}  // namespace bdpo2
