#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "fixtures/windows.h"
#include "window/window_source.h"

namespace bdpo2::fixtures {
namespace {

struct Cutter {
  Cutter(const GroundTask& task, const GroundPlan& plan, std::uint64_t seed = 0)
      : snapshot(std::make_shared<const Snapshot>(task, plan)),
        compiler(task),
        simulator(task),
        random(seed) {}

  Window window(const NamedSource& source, std::size_t size) {
    return source.propose({*snapshot, size, random, budget});
  }
  WindowProblem pose(const Window& window) { return problem_of(*snapshot, window, simulator, budget); }
  Subproblem compile(const Window& window, Scope scope) {
    return compile_window(*snapshot, pose(window), scope, {}, compiler, random, budget).value();
  }

  MemoryPool memory{std::size_t{1} << 28};
  Budget budget{kUnlimited, memory};
  SnapshotPtr snapshot;
  SubproblemCompiler compiler;
  Simulator simulator;
  Random random;
};

// Two independent chains, interleaved: a0 b0 a1 b1 and so on.
RandomTask interleaved_chains(ActionId length) {
  TaskBuilder builder;
  GroundPlan plan;
  for (ActionId step = 0; step < 2 * length; ++step) {
    const std::string chain = step % 2 == 0 ? "a" : "b";
    const std::string from = chain + std::to_string(step / 2);
    builder.action(from, {from}, {chain + std::to_string(step / 2 + 1)}, {from});
    plan.push_back(step);
  }
  const std::string end = std::to_string(length);
  return {builder.initial({"a0", "b0"}).goal({"a" + end, "b" + end}).build().task, plan};
}

TEST_CASE("a closure takes in the steps between, and unordered steps fall on either side of the pivot") {
  const RandomTask chains = interleaved_chains(3);
  Cutter cutter(chains.task, chains.plan);
  const StepGraph& graph = cutter.snapshot->graph();
  const std::vector<Step> inside = graph.closure(std::vector<Step>{0, 4}, cutter.budget);
  CHECK(inside == std::vector<Step>{0, 2, 4});
  const Window window = graph.cut(inside, 3);
  CHECK(window.before == std::vector<Step>{1});
  CHECK(window.after == std::vector<Step>{3});
  CHECK(graph.cut(inside, 6).before == std::vector<Step>{1, 3, 5});
  const std::vector<Step> related = cutter.window(grown_window_sources(chains.task).at(1), 3).inside;
  CHECK((related == inside || related == std::vector<Step>{1, 3, 5}));
}

TEST_CASE("a small window of a long plan reaches over a short stretch, and poses the right problem") {
  const RandomTask chains = interleaved_chains(1000);
  Cutter cutter(chains.task, chains.plan);
  for (const NamedSource& source : grown_window_sources(chains.task)) {
    for (int round = 0; round < 40; ++round) {
      const Window window = cutter.window(source, 5);
      REQUIRE(window.end() - window.begin < 250);
      WindowProblem problem = cutter.pose(window);
      REQUIRE(problem.goal.size() == 2);
      REQUIRE_FALSE(holds(problem.start, problem.goal));
      REQUIRE(cutter.simulator.run(problem.start, problem.actions));
      REQUIRE(holds(problem.start, problem.goal));
    }
  }
}

TEST_CASE("round trips bring together steps between which every other step is ordered") {
  // One hand takes up each of six things and puts it aside, and later takes it up again to put it in place.
  TaskBuilder builder;
  Names goal;
  Names steps(24);
  for (std::size_t index = 0; index < 6; ++index) {
    const std::string thing = std::to_string(index);
    builder.action(steps[2 * index] = "fetch" + thing, {"free"}, {"held" + thing}, {"free"})
        .action(steps[2 * index + 1] = "park" + thing, {"held" + thing}, {"free", "aside" + thing},
                {"held" + thing})
        .action(steps[2 * index + 12] = "lift" + thing, {"free", "aside" + thing}, {"held" + thing},
                {"free", "aside" + thing})
        .action(steps[2 * index + 13] = "place" + thing, {"held" + thing}, {"free", "done" + thing},
                {"held" + thing});
    goal.push_back("done" + thing);
  }
  const NamedTask named = builder.initial({"free"}).goal(goal).build();
  const auto far_reaching = [&](std::size_t source) {
    int count = 0;
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
      Cutter cutter(named.task, named.plan(steps), seed);
      const std::vector<Step> inside = cutter.window(grown_window_sources(named.task).at(source), 4).inside;
      count += inside.size() == 4 && inside[2] == inside[0] + 12 ? 1 : 0;
    }
    return count;
  };
  CHECK(far_reaching(1) == 0);
  CHECK(far_reaching(3) >= 10);
}

TEST_CASE("a scope keeps other objects out of a window's subproblem") {
  const NamedTask named = TaskBuilder()
                              .initial({"here", "spare"})
                              .goal({"there"})
                              .action("walk", {"here"}, {"there"}, {"here"}, 5)
                              .action("ride", {"spare"}, {"there"}, {"spare"}, 1)
                              .build();
  Cutter cutter(named.task, named.plan({"walk"}));
  const auto actions_with = [&](Scope scope) {
    return cutter.compile(whole_plan_window(*cutter.snapshot), scope).original.size();
  };
  CHECK(actions_with(Scope::all) == 2);
  CHECK(actions_with(Scope::subjects) == 1);
  CHECK(actions_with(Scope::touched) == 1);
}

TEST_CASE("every grown window solves its subproblem, and an optimal solution splices into a valid plan") {
  int savings = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const auto [task, plan] = seed % 4 == 0 ? crowded_task(seed, 100) : random_task_of_any_kind(seed);
    Cutter cutter(task, plan, seed);
    const auto scope = static_cast<Scope>(1 + cutter.random.below(5));
    const Window window =
        cutter.window(cutter.random.pick(grown_window_sources(task)), 1 + cutter.random.below(plan.size()));
    const Subproblem subproblem = cutter.compile(window, scope);
    REQUIRE(Simulator(subproblem.task).solves(subproblem.known));
    if (scope == Scope::all && window.inside.size() == plan.size()) {
      REQUIRE(optimal_cost(subproblem.task) == optimal_cost(task));
    }
    const Searched best = search_with(ibcs, subproblem.task, subproblem.known, cutter.budget, cutter.random);
    const GroundPlan result =
        spliced(plan, window, subproblem.to_original(best.plan.value_or(subproblem.known)));
    REQUIRE(cutter.simulator.solves(result));
    savings += task.cost_of(result) < task.cost_of(plan) ? 1 : 0;
  }
  CHECK(savings > 200);
}

}  // namespace
}  // namespace bdpo2::fixtures
