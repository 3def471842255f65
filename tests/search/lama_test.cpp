#include <algorithm>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/sampling.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "search/heuristics/landmarks.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

constexpr std::size_t kPlentyOfMemory = std::size_t{1} << 30;

Landmarks landmarks_of(const GroundTask& task, Budget& budget) {
  return find_landmarks(task, task.initial, task.goal, Relaxation(task, budget),
                        action_weights(task, Weighting::unit, 1), budget);
}

// Whether some plan passes through no state that holds `fact`.
bool can_avoid(const GroundTask& task, Fact fact) {
  Simulator simulator(task);
  std::vector<State> seen{task.initial};
  for (std::size_t next = 0; next < seen.size(); ++next) {
    if (test_bit(seen[next], fact)) continue;
    if (holds(seen[next], task.goal)) return true;
    for (ActionId action = 0; action < task.action_count(); ++action) {
      if (!simulator.applicable(seen[next], action)) continue;
      State state = seen[next];
      simulator.apply(state, action);
      if (std::find(seen.begin(), seen.end(), state) == seen.end()) seen.push_back(state);
    }
  }
  return false;
}

}  // namespace

TEST_CASE("the landmark count asks again for what an open landmark needs") {
  const fixtures::NamedTask named = fixtures::TaskBuilder()
                                        .initial({"home"})
                                        .goal({"inside"})
                                        .action("go left", {"home"}, {"left"}, {"home"})
                                        .action("go right", {"home"}, {"right"}, {"home"})
                                        .action("left to door", {"left"}, {"door"}, {"left"})
                                        .action("right to door", {"right"}, {"door"}, {"right"})
                                        .action("turn back", {"door"}, {"left"}, {"door"})
                                        .action("enter", {"door"}, {"inside"}, {"door"})
                                        .build();
  MemoryPool memory(kPlentyOfMemory);
  Budget budget(kUnlimited, memory);
  const Landmarks landmarks = landmarks_of(named.task, budget);
  CHECK(landmarks.facts == std::vector{named.fact("inside"), named.fact("door")});

  LandmarkCount count(landmarks, budget);
  std::vector<Word> reached(count.words());
  State state = named.task.initial;
  std::vector estimates{count.evaluate(state, reached)};
  for (const ActionId action :
       named.plan({"go left", "left to door", "turn back", "left to door", "enter"})) {
    Simulator(named.task).apply(state, action);
    estimates.push_back(count.evaluate(state, reached));
  }
  CHECK(estimates == std::vector<std::uint64_t>{2, 2, 1, 2, 1, 0});
}

TEST_CASE("no plan avoids a landmark") {
  MemoryPool memory(kPlentyOfMemory);
  std::size_t discovered = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    INFO("seed " << seed);
    const GroundTask task = fixtures::random_task_of_any_kind(seed).task;
    Budget budget(kUnlimited, memory);
    const std::vector<Fact> facts = landmarks_of(task, budget).facts;
    for (std::size_t index = task.goal.size(); index < facts.size(); ++index) {
      REQUIRE_FALSE(can_avoid(task, facts[index]));
      ++discovered;
    }
  }
  CHECK(discovered > 100);
}

TEST_CASE("LAMA proves the optimum given time, and claims nothing false without") {
  MemoryPool memory(kPlentyOfMemory);
  std::size_t cut_short = 0;
  for (std::uint64_t seed = 0; seed < fixtures::sampled(1000); ++seed) {
    INFO("seed " << seed);
    const auto [task, known] = fixtures::random_task_of_any_kind(seed);
    const Cost optimum = fixtures::optimal_cost(task);
    Random random(seed);
    for (const Ticks ticks : {kUnlimited, Ticks{random.below(20'000)}}) {
      Budget budget(ticks, memory);
      const auto result = fixtures::search_with(lama, task, known, budget, random);
      if (result.plan) {
        REQUIRE(Simulator(task).solves(*result.plan));
        REQUIRE(task.cost_of(*result.plan) < task.cost_of(known));
      }
      if (ticks == kUnlimited) REQUIRE(result.proved);
      if (result.proved) REQUIRE(task.cost_of(result.plan.value_or(known)) == optimum);
      cut_short += result.proved ? 0 : 1;
    }
  }
  CHECK(cut_short > fixtures::sampled(100));
  CHECK(memory.available() == kPlentyOfMemory);
}

TEST_CASE("LAMA goes on when its greedy search has closed a state at too high a cost") {
  const fixtures::NamedTask named = fixtures::TaskBuilder()
                                        .initial({"a"})
                                        .goal({"done"})
                                        .action("toll road", {"a"}, {"d"}, {"a"}, 1)
                                        .action("ab", {"a"}, {"b"}, {"a"}, 0)
                                        .action("bc", {"b"}, {"c"}, {"b"}, 0)
                                        .action("cd", {"c"}, {"d"}, {"c"}, 0)
                                        .action("finish", {"d"}, {"done"}, {}, 5)
                                        .build();
  MemoryPool memory(kPlentyOfMemory);
  Budget budget(kUnlimited, memory);
  Random random(1);
  const auto result =
      fixtures::search_with(lama, named.task, named.plan({"toll road", "finish"}), budget, random);
  CHECK(result.plan == named.plan({"ab", "bc", "cd", "finish"}));
  CHECK(result.proved);
}

}  // namespace bdpo2
