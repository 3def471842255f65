// The hot loops, one at a time, on the whole task.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "benchmarks.h"
#include "deorder/deorder.h"
#include "search/heuristics/batch_ff.h"
#include "search/heuristics/ff_heuristic.h"
#include "search/heuristics/lm_cut.h"
#include "search/planners/neighbourhood_graph.h"
#include "window/strategy.h"
#include "window/window.h"

namespace bdpo2::perf {
namespace {

using benchmark::Counter;
using Timer = benchmark::State;

// Too many for the branch predictor to learn.
constexpr std::size_t kSampleStates = 1024;
constexpr std::size_t kSampleWindows = 256;
constexpr std::size_t kLongestWalk = 8;
// Well past the caches, as in a search of some seconds.
constexpr std::size_t kGraphStates = 1'000'000;

// What a search needs, with no limit on its effort.
struct Means {
  MemoryPool memory{kSearchMemory};
  Budget budget{kUnlimited, memory};
  Random random{0};
};

// Heuristics cost most far from the goal, so it matters where the states lie.
enum class Around { start, plan };

std::vector<State> sample_states(const Grounding& grounding, Around around, Means& means) {
  Simulator simulator(grounding.task);
  SuccessorGenerator successors(grounding.task, means.budget);
  std::vector<State> states(kSampleStates, grounding.task.initial);
  for (State& state : states) {
    const std::size_t prefix = around == Around::plan ? means.random.below(grounding.plan.size() + 1) : 0;
    simulator.run(state, std::span(grounding.plan).first(prefix));
    for (std::size_t steps = 1 + means.random.below(kLongestWalk); steps > 0; --steps) {
      const auto actions = successors.expand(state);
      if (!actions.empty()) simulator.apply(state, means.random.pick(actions));
    }
  }
  return states;
}

template <typename Item, typename Work>
void time_each(Timer& timer, const std::vector<Item>& items, const Work& work) {
  std::size_t index = 0;
  for ([[maybe_unused]] auto iteration : timer) {
    auto result = work(items[index]);
    benchmark::DoNotOptimize(result);
    if (++index == items.size()) index = 0;
  }
  timer.SetItemsProcessed(timer.iterations());
}

void time_set_up(Timer& timer, const Workload& workload) {
  time_each(timer, std::vector{workload.files}, set_up);
  timer.counters["steps"] = static_cast<double>(workload.grounding.plan.size());
  timer.counters["actions"] = static_cast<double>(workload.grounding.task.action_count());
  timer.counters["peak_bytes"] = static_cast<double>(workload.set_up_peak_bytes);
}

void time_successors(Timer& timer, const Grounding& grounding) {
  Means means;
  Simulator simulator(grounding.task);
  SuccessorGenerator successors(grounding.task, means.budget);
  State child;
  std::size_t children = 0;
  time_each(timer, sample_states(grounding, Around::plan, means), [&](const State& state) {
    for (const ActionId action : successors.expand(state)) {
      child = state;
      simulator.apply(child, action);
      benchmark::ClobberMemory();
      ++children;
    }
    return child.data();
  });
  timer.counters["children"] = Counter(static_cast<double>(children), Counter::kIsRate);
}

void time_ff(Timer& timer, const Grounding& grounding, Around around) {
  Means means;
  const GroundTask& task = grounding.task;
  const Relaxation relaxation(task, means.budget);
  FfHeuristic ff(task, relaxation, action_weights(task, Weighting::unit, 1), means.budget);
  time_each(timer, sample_states(grounding, around, means),
            [&](const State& state) { return ff.evaluate(state); });
}

void time_batch_ff(Timer& timer, const Grounding& grounding, Around around) {
  Means means;
  BatchFf ff(grounding.task, Weighting::unit, means.budget);
  const std::vector<State> states = sample_states(grounding, around, means);
  std::vector<std::vector<Word>> batches(states.size() / kLanes);
  for (std::size_t index = 0; index < states.size(); ++index) {
    std::vector<Word>& batch = batches[index / kLanes];
    batch.insert(batch.end(), states[index].begin(), states[index].end());
  }
  time_each(timer, batches,
            [&](const std::vector<Word>& batch) { return ff.evaluate(batch, kLanes).data(); });
  timer.SetItemsProcessed(timer.iterations() * static_cast<std::int64_t>(kLanes));
}

void time_lm_cut(Timer& timer, const Grounding& grounding, Around around) {
  Means means;
  const Relaxation relaxation(grounding.task, means.budget);
  LmCut lm_cut(grounding.task, relaxation, means.budget);
  time_each(timer, sample_states(grounding, around, means),
            [&](const State& state) { return lm_cut.evaluate(state); });
}

// The rounds of PNGS around a plan that stays the same.
void time_pngs(Timer& timer, const Grounding& grounding) {
  std::size_t states = 0;
  std::size_t bytes = 0;
  for ([[maybe_unused]] auto iteration : timer) {
    Means means;
    SuccessorGenerator successors(grounding.task, means.budget);
    const std::size_t free_before = means.memory.available();
    NeighbourhoodGraph graph(grounding.task, successors, means.budget, means.random);
    for (std::size_t limit = 2; graph.size() < kGraphStates && !means.budget.exhausted(); limit *= 2) {
      const bool grown = graph.grow_around(grounding.plan, limit);
      auto plan = graph.cheapest_plan();
      benchmark::DoNotOptimize(plan);
      if (!grown && limit >= graph.size()) break;
    }
    states += graph.size();
    bytes += free_before - means.memory.available();
  }
  timer.SetItemsProcessed(static_cast<std::int64_t>(states));
  timer.counters["bytes_per_state"] = static_cast<double>(bytes) / static_cast<double>(states);
}

void time_compilation(Timer& timer, const Grounding& grounding) {
  Means means;
  const GroundTask& task = grounding.task;
  Simulator simulator(task);
  const BlockPlan plan = deorder_plan(task, grounding.plan, Deordering::block);
  const auto strategy = make_rule_windows({task, plan}, BlockKind::basic);
  if (strategy->size() == 0) return timer.SkipWithError("the plan has no window");
  std::vector<WindowProblem> problems(kSampleWindows);
  const Snapshot snapshot(task, grounding.plan);
  for (WindowProblem& problem : problems) {
    const Window window = strategy->window(means.random.next() % strategy->size());
    problem = problem_of(snapshot, window, simulator, means.budget);
  }
  SubproblemCompiler compiler(task);
  std::size_t actions = 0;
  time_each(timer, problems, [&](const WindowProblem& problem) {
    const auto subproblem = compiler.compile(problem.start, problem.goal, problem.actions, means.budget);
    return actions += subproblem.value().task.action_count();
  });
  timer.counters["actions"] = Counter(static_cast<double>(actions), Counter::kAvgIterations);
}

void time_deordering(Timer& timer, const Grounding& grounding, Deordering mode) {
  double flex = 0;
  time_each(timer, std::vector<GroundPlan>{grounding.plan},
            [&](const GroundPlan& plan) { return flex = deorder_plan(grounding.task, plan, mode).flex; });
  timer.counters["flex"] = flex;
}

}  // namespace

void register_components(const Workload& workload) {
  using benchmark::RegisterBenchmark;
  const auto grounding = std::cref(workload.grounding);
  RegisterBenchmark("set_up", time_set_up, std::cref(workload));
  RegisterBenchmark("successors", time_successors, grounding);
  RegisterBenchmark("ff/start", time_ff, grounding, Around::start);
  RegisterBenchmark("ff/plan", time_ff, grounding, Around::plan);
  RegisterBenchmark("batch_ff/start", time_batch_ff, grounding, Around::start);
  RegisterBenchmark("batch_ff/plan", time_batch_ff, grounding, Around::plan);
  RegisterBenchmark("lm_cut/start", time_lm_cut, grounding, Around::start);
  RegisterBenchmark("lm_cut/plan", time_lm_cut, grounding, Around::plan);
  RegisterBenchmark("pngs", time_pngs, grounding);
  RegisterBenchmark("compile_window", time_compilation, grounding);
  RegisterBenchmark("deorder/step", time_deordering, grounding, Deordering::step);
  RegisterBenchmark("deorder/block", time_deordering, grounding, Deordering::block);
}

}  // namespace bdpo2::perf
