#include <set>
#include <string>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "search/beam/beam.h"
#include "search/planners/action_elimination.h"
#include "search/planners/astar.h"
#include "search/planners/sparse_elimination.h"
#include "task/simulator.h"

using namespace bdpo2;
using namespace bdpo2::fixtures;

namespace {

constexpr std::size_t kSearchMemory = std::size_t{1} << 30;

// Every switch must be on, and there is nothing to save, but 2^count states have to be seen to show it:
// the goal needs all lamps lit, and one is always dark. With two lamps, that shows in pairs of facts.
RandomTask switches(int count, int lamps = 3) {
  TaskBuilder builder;
  Names all_on;
  for (int index = 0; index < count; ++index) {
    const std::string name = "on" + std::to_string(index);
    builder.action(name, {}, {name}, {});
    all_on.push_back(name);
  }
  const auto lit = [](int lamp) { return "lit" + std::to_string(lamp); };
  const auto dark = [](int lamp) { return "dark" + std::to_string(lamp); };
  Names initial;
  for (int lamp = 0; lamp < lamps; ++lamp) {
    const int next = (lamp + 1) % lamps;
    builder.action("light" + std::to_string(lamp), {dark(lamp), lit(next)}, {lit(lamp), dark(next)},
                   {dark(lamp), lit(next)});
    initial.push_back(lamp == 0 ? dark(lamp) : lit(lamp));
    all_on.push_back(lit(lamp));
  }
  builder.initial(initial).goal({"done"});
  const NamedTask named =
      builder.action("trick", all_on, {"done"}, {}).action("dear", {}, {"done"}, {}, 1000).build();
  return {named.task, named.plan({"dear"})};
}

Subplanner astar_with(Admissible heuristic) {
  return [heuristic](Search& search) { astar(search, heuristic); };
}

Subplanner beam_with(const BeamStyle& style) {
  return [style](Search& search) { beam_search(search, style); };
}

}  // namespace

TEST_CASE("Exhausted searches agree with Dijkstra") {
  int improved = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const RandomTask random_case = random_task_of_any_kind(seed);
    const GroundTask& task = random_case.task;
    const Cost optimum = optimal_cost(task);
    MemoryPool memory(kSearchMemory);
    Budget budget(kUnlimited, memory);
    Random random(seed);
    const auto check = [&](const std::optional<GroundPlan>& plan) {
      REQUIRE(plan);
      REQUIRE(Simulator(task).solves(*plan));
      REQUIRE(task.cost_of(*plan) == optimum);
    };

    const auto bounded = search_with(ibcs, task, random_case.plan, budget, random);
    REQUIRE(bounded.proved);
    check(bounded.plan.value_or(random_case.plan));
    check(search_with(pngs, task, random_case.plan, budget, random).plan.value_or(random_case.plan));
    for (const Admissible heuristic : {Admissible::blind, Admissible::lm_cut}) {
      check(search_with(astar_with(heuristic), task, {}, budget, random, optimum + 1).plan);
      const auto none = search_with(astar_with(heuristic), task, {}, budget, random, optimum);
      REQUIRE(!none.plan);
      REQUIRE(none.lower_bound == optimum);
    }
    const GroundPlan long_plan(100, 0);
    check(search_with(beam_with({BeamStyle::Successors::all}), task, long_plan, budget, random, optimum + 3)
              .plan);
    const BeamStyle varied{.successors = BeamStyle::Successors::all, .staleness = 3, .varied = true};
    check(search_with(beam_with(varied), task, long_plan, budget, random, optimum + 3).plan);
    improved += bounded.plan ? 1 : 0;
  }
  CHECK(improved > 100);
}

TEST_CASE("A backward beam finds a shorter way to the state in which the known plan ends") {
  const NamedTask named = TaskBuilder()
                              .initial({"a"})
                              .goal({"d"})
                              .action("ab", {"a"}, {"b"}, {"a"})
                              .action("bc", {"b"}, {"c"}, {"b"})
                              .action("cd", {"c"}, {"d"}, {"c"})
                              .action("ac", {"a"}, {"c"}, {"a"})
                              .build();
  MemoryPool memory(kSearchMemory);
  Budget budget(kTicksPerSecond, memory);
  Random random(0);
  const BeamStyle backward{.successors = BeamStyle::Successors::all, .is_backward = true};
  CHECK(search_with(beam_with(backward), named.task, named.plan({"ab", "bc", "cd"}), budget, random).plan ==
        named.plan({"ac", "cd"}));
}

TEST_CASE("A search that is cut short proves nothing, and its bound still holds") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const RandomTask random_case = random_task_of_any_kind(seed);
    const GroundTask& task = random_case.task;
    MemoryPool memory(kSearchMemory);
    Random random(seed);
    Budget budget(40 * seed, memory);
    const auto result = search_with(ibcs, task, random_case.plan, budget, random);
    if (result.proved) REQUIRE(task.cost_of(result.plan.value_or(random_case.plan)) == optimal_cost(task));
    budget.renew(40 * seed);
    REQUIRE(
        search_with(astar_with(Admissible::lm_cut), task, {}, budget, random, task.cost_of(random_case.plan))
            .lower_bound <= optimal_cost(task));
  }
}

TEST_CASE("Running out of memory ends a search without a proof, and gives the memory back") {
  const RandomTask hard = switches(40);
  constexpr std::size_t kLittle = std::size_t{2} << 20;
  for (const Subplanner& search : {Subplanner{ibcs}, Subplanner{pngs}}) {
    MemoryPool memory(kLittle);
    Budget budget(kUnlimited, memory);
    Random random(0);
    const auto result = search_with(search, hard.task, hard.plan, budget, random);
    CHECK(budget.out_of_memory());
    CHECK(!result.proved);
    CHECK(memory.available() == kLittle);
  }
}

TEST_CASE("A beam with more time than memory narrows, and still reaches the goal") {
  TaskBuilder builder;
  Names goal;
  for (int index = 0; index < 60; ++index) {
    goal.push_back("on" + std::to_string(index));
    builder.action(goal.back(), {}, {goal.back()}, {});
  }
  const GroundTask task = builder.goal(goal).build().task;
  MemoryPool memory(std::size_t{4} << 20);
  Budget budget(1000 * kTicksPerSecond, memory);
  Random random(0);
  const BeamStyle style{.successors = BeamStyle::Successors::all, .relaxed_plan = 0, .goals_left = 1};
  const auto result = search_with(beam_with(style), task, GroundPlan(60, 0), budget, random, kMaxCost);
  CHECK(!budget.out_of_memory());
  CHECK(result.plan.value().size() == 60);
}

TEST_CASE("A* proves at once what a mutex shows") {
  const RandomTask hard = switches(40, 2);
  MemoryPool memory(kSearchMemory);
  Budget budget(kTicksPerSecond, memory);
  Random random(0);
  CHECK(search_with(astar_with(Admissible::lm_cut), hard.task, hard.plan, budget, random).lower_bound ==
        1000);
  CHECK(budget.expansions() == 0);
}

TEST_CASE("A stop request ends a search without a proof") {
  const RandomTask hard = switches(40);
  MemoryPool memory(kSearchMemory);
  std::stop_source stop;
  stop.request_stop();
  Budget budget(kUnlimited, memory, stop.get_token());
  Random random(0);
  CHECK(!search_with(ibcs, hard.task, hard.plan, budget, random).proved);
  CHECK(budget.expansions() == 0);
}

TEST_CASE("A running search can be cancelled, and follows a bound that is tightened") {
  const RandomTask hard = switches(40);
  MemoryPool memory(kSearchMemory);
  Random random(0);
  for (const Subplanner& subplanner : {Subplanner{ibcs}, Subplanner{lama}, astar_with(Admissible::blind)}) {
    for (const bool cancels : {true, false}) {
      Budget budget(kUnlimited, memory);
      Search search(hard.task, hard.plan, budget, random);
      budget.watch([&] {
        if (!cancels) search.tighten(2);
        return !cancels;
      });
      subplanner(search);
      CHECK(budget.stopped() == cancels);
      CHECK(!budget.out_of_memory());
      CHECK(search.is_settled() != cancels);
    }
  }
}

TEST_CASE("PNGS reports a plan long before its budget ends") {
  RandomTask hard = switches(40);
  hard.plan.insert(hard.plan.begin(), 0);
  MemoryPool memory(kSearchMemory);
  Random random(0);
  Budget budget(kUnlimited, memory);
  Search search(hard.task, hard.plan, budget, random);
  budget.watch([&] { return !search.plan(); });
  pngs(search);
  CHECK(budget.stopped());
  CHECK(search.plan().value().size() == 1);
}

TEST_CASE("Sparse elimination drops exactly what replaying the plan does") {
  MemoryPool memory(kSearchMemory);
  Budget budget(kUnlimited, memory);
  std::size_t dropped = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    CAPTURE(seed);
    const auto [task, plan] = random_task(seed, {.atoms = 5 + seed % 30, .actions = 40, .plan_length = 60});
    GroundPlan replayed = plan;
    GroundPlan sparse = plan;
    eliminate_actions(task, replayed, budget);
    eliminate_sparsely(task, sparse, budget);
    REQUIRE(sparse == replayed);
    dropped += plan.size() - sparse.size();
  }
  CHECK(dropped > 10'000);
}

TEST_CASE("Without its loops a plan is valid and visits no state twice") {
  MemoryPool memory(kSearchMemory);
  Budget budget(kUnlimited, memory);
  std::size_t dropped = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    auto [task, plan] = crowded_task(seed, 200);
    dropped += plan.size();
    remove_loops(task, plan, budget);
    dropped -= plan.size();
    Simulator simulator(task);
    REQUIRE(simulator.solves(plan));
    State state = task.initial;
    std::set<State> seen{state};
    for (const ActionId action : plan) {
      simulator.apply(state, action);
      REQUIRE(seen.insert(state).second);
    }
  }
  CHECK(dropped > 10'000);
}

TEST_CASE("PNGS takes the better half of each of two plans") {
  TaskBuilder builder;
  const auto road = [&](const std::string& name, const std::string& from, const std::string& to, int steps) {
    Names actions;
    for (int step = 0; step < steps; ++step) {
      const std::string here = step == 0 ? from : name + std::to_string(step);
      actions.push_back(name + std::to_string(step + 1));
      builder.action(actions.back(), {here}, {step + 1 == steps ? to : actions.back()}, {here});
    }
    return actions;
  };
  const auto join = [](Names first, const Names& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  };
  const Names first = join(road("p", "a", "b", 30), road("q", "b", "c", 40));
  const Names second = join(road("r", "a", "b", 40), road("s", "b", "c", 30));
  const NamedTask named = builder.initial({"a"}).goal({"c"}).build();
  const GroundPlan known = named.plan(first);
  const GroundPlan peer = named.plan(second);
  MemoryPool memory(kSearchMemory);
  Random random(0);
  const auto steps_found = [&](bool has_peer) {
    Budget budget(100'000, memory);
    Search search(named.task, known, budget, random);
    if (has_peer) search.peers.emplace_back(peer);
    pngs(search);
    return search.plan().value_or(known).size();
  };
  CHECK(steps_found(false) == 70);
  CHECK(steps_found(true) == 60);
}

TEST_CASE("Action elimination drops a round trip with all that depends on it") {
  const NamedTask named = TaskBuilder()
                              .initial({"home"})
                              .goal({"fed"})
                              .action("leave", {"home"}, {"out"}, {"home"})
                              .action("look", {"out"}, {"seen"}, {})
                              .action("return", {"out"}, {"home"}, {"out"})
                              .action("eat", {"home"}, {"fed"}, {})
                              .build();
  GroundPlan plan = named.plan({"leave", "look", "return", "eat"});
  MemoryPool memory(kSearchMemory);
  Budget budget(kUnlimited, memory);
  CHECK(eliminate_actions(named.task, plan, budget));
  CHECK(plan == named.plan({"eat"}));
  CHECK(!eliminate_actions(named.task, plan, budget));
}
