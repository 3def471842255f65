// Tasks and runs that the optimiser's tests share.
#pragma once

#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/task_builder.h"
#include "improvers/optimiser.h"
#include "improvers/settings.h"
#include "task/simulator.h"

namespace bdpo2::fixtures {

constexpr std::size_t kTestMemory = std::size_t{64} << 20;

inline Grounding grounding_of(GroundTask task, GroundPlan plan) {
  Grounding grounding;
  grounding.task = std::move(task);
  grounding.plan = std::move(plan);
  return grounding;
}

// Something to be done either in one step that costs 1, or in two that cost `saving` more.
struct Errand {
  Cost saving = 1;
  int needs = 1;  // Initial facts.
  int goals = 1;
};

enum class Order { one_by_one, all_begun_first };

// Independent errands, all done the slow way. Errand i has the actions 3i and 3i + 1, or else 3i + 2.
inline Grounding slow_errands(const std::vector<Errand>& errands, Order order = Order::one_by_one) {
  TaskBuilder builder;
  Names initial;
  Names goal;
  for (std::size_t index = 0; index < errands.size(); ++index) {
    const std::string name = std::to_string(index);
    const auto facts = [&](const std::string& kind, int count, Names& all) {
      Names names;
      for (int number = 0; number < count; ++number) names.push_back(name + kind + std::to_string(number));
      all.insert(all.end(), names.begin(), names.end());
      return names;
    };
    const Names needs = facts("need", errands[index].needs, initial);
    const Names goals = facts("goal", errands[index].goals, goal);
    builder.action("begin" + name, needs, {"begun" + name}, needs)
        .action("finish" + name, {"begun" + name}, goals, {}, errands[index].saving)
        .action("quick" + name, needs, goals, needs);
  }
  GroundPlan plan(2 * errands.size());
  for (ActionId index = 0; index < errands.size(); ++index) {
    plan[order == Order::one_by_one ? 2 * index : index] = 3 * index;
    plan[order == Order::one_by_one ? 2 * index + 1 : errands.size() + index] = 3 * index + 1;
  }
  return grounding_of(builder.initial(initial).goal(goal).build().task, plan);
}

constexpr unsigned kPlainThreads = 8;

template <typename Work>
void on_threads(const Work& work) {
  std::vector<std::jthread> threads(kPlainThreads);
  for (unsigned index = 0; index < kPlainThreads; ++index) threads[index] = std::jthread(work, index);
}

struct Run {
  RunOutcome outcome;
  std::vector<Discovery> published;
};

inline RunOutcome run_with(const Grounding& grounding, const Settings& settings, const RunListener& listener,
                           std::size_t memory = kTestMemory, const std::stop_token& stop = {},
                           bool has_plan = true) {
  Workers workers(settings.threads);
  return run_optimiser(grounding, has_plan, settings, workers, memory, listener, stop);
}

inline Run run(const Grounding& grounding, const Settings& settings, const std::stop_token& stop = {},
               bool has_plan = true) {
  Run result;
  const auto keep = [&](const Discovery& discovery) {
    result.published.push_back(discovery);
    return true;
  };
  result.outcome = run_with(grounding, settings, {keep, {}}, kTestMemory, stop, has_plan);
  return result;
}

inline Grounding random_grounding(std::uint64_t seed) {
  RandomTask given = random_task_of_any_kind(seed);
  return grounding_of(std::move(given.task), std::move(given.plan));
}

// Each published plan is valid and beats the last, and the run returns the last.
inline void check_plans(const Grounding& grounding, const Run& result) {
  Simulator simulator(grounding.task);
  GroundPlan best = grounding.plan;
  for (const Discovery& discovery : result.published) {
    REQUIRE(simulator.solves(discovery.plan));
    REQUIRE(discovery.cost == grounding.task.cost_of(discovery.plan));
    REQUIRE(score_of(grounding.task, discovery.plan) < score_of(grounding.task, best));
    best = discovery.plan;
  }
  REQUIRE(result.outcome.plan == best);
}

// One thread, and a work limit that only ends a run that has gone astray. With more, the others may do much
// while the one with the proof has no core.
inline Options small_run() {
  Options options;
  options.threads = 1;
  options.work_limit = 20'000'000;
  return options;
}

inline void give_up(Search& /*search*/) {}

using NamedSubplanners = std::vector<std::pair<std::string_view, Subplanner>>;

inline void set_subplanners(Move& move, const NamedSubplanners& subplanners, Scope scope = Scope::all) {
  move.methods = [subplanners, scope](const Grounding&, Budget&) {
    std::vector<Method> methods;
    for (const auto& [name, subplanner] : subplanners) methods.push_back({name, {subplanner}, scope});
    return methods;
  };
}

// For options that choose the paper's move alone.
inline Settings with_subplanners(const Options& options, const NamedSubplanners& subplanners) {
  Settings settings = resolve_settings(options);
  set_subplanners(settings.moves.front(), subplanners);
  return settings;
}

}  // namespace bdpo2::fixtures
