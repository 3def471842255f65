#include <algorithm>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/sampling.h"
#include "fixtures/task_builder.h"
#include "search/heuristics/batch_ff.h"
#include "search/heuristics/ff_heuristic.h"
#include "search/heuristics/lm_cut.h"
#include "search/space/successor_generator.h"
#include "support/random.h"

using namespace bdpo2;
using namespace bdpo2::fixtures;

namespace {

constexpr std::size_t kPlenty = std::size_t{1} << 30;

// h^max or h^add by the textbook's fixpoint.
template <typename Combine>
Cost relaxed_cost(const GroundTask& task, const Relaxation& relaxation, StateView state, Cost step_bonus,
                  Combine combine) {
  std::vector<Cost> distance(relaxation.fact_count, kInfiniteCost);
  distance[relaxation.always] = 0;
  for_each_bit(state, [&](Fact fact) { distance[fact] = 0; });
  const auto cost_of = [&](std::span<const Fact> facts) {
    Cost total = 0;
    for (const Fact fact : facts) total = std::min(combine(total, distance[fact]), kInfiniteCost);
    return total;
  };
  for (Fact round = 0; round < relaxation.fact_count; ++round) {
    for (std::uint32_t op = 0; op < relaxation.operator_count(); ++op) {
      const ActionId action = relaxation.actions[op];
      const Cost cost =
          cost_of(relaxation.preconditions[op]) + (action == kNoAction ? 0 : task.costs[action] + step_bonus);
      for (const Fact fact : relaxation.adds[op]) distance[fact] = std::min(distance[fact], cost);
    }
  }
  return cost_of(task.goal);
}

std::vector<State> some_states(const GroundTask& task, std::size_t count) {
  std::vector<State> states;
  for (const auto& entry : reachable_states(task, task.initial)) states.push_back(entry.first);
  Random(1).shuffle(states);
  states.resize(std::min(states.size(), count));
  return states;
}

// Two goals behind one shared step: h^max is 5, h^add 11, and the optimum 8.
NamedTask forked_road() {
  return TaskBuilder()
      .initial({"start"})
      .goal({"left", "right"})
      .action("walk", {"start"}, {"fork"}, {}, 3)
      .action("turn-left", {"fork"}, {"left"}, {}, 2)
      .action("turn-right", {"fork"}, {"right"}, {}, 3)
      .action("dawdle", {"start"}, {"idle"}, {}, 1)
      .build();
}

}  // namespace

TEST_CASE("FF counts a shared step once, and prefers only what the relaxed plan can do now") {
  const NamedTask named = forked_road();
  MemoryPool memory(kPlenty);
  Budget budget(kUnlimited, memory);
  const Relaxation relaxation(named.task, budget);
  const auto weights = action_weights(named.task, Weighting::cost_plus_one, 100);
  FfHeuristic ff(named.task, relaxation, weights, budget);
  CHECK(ff.evaluate(named.task.initial) == 4 + 3 + 4);
  CHECK(GroundPlan(ff.preferred().begin(), ff.preferred().end()) == named.plan({"walk"}));
  CHECK(LmCut(named.task, relaxation, budget).evaluate(named.task.initial) == 8);

  BatchFf batch(named.task, Weighting::cost_plus_one, budget);
  const BatchFf::Estimate estimate = batch.evaluate(named.task.initial, 1)[0];
  CHECK(estimate.relaxed_plan == 11);
  CHECK(estimate.distance_sum == 7 + 8);
  CHECK(estimate.nearest_goal == 7);
  CHECK(estimate.goals_left == 2);
  CHECK(batch.subgoals().size() == 3);
}

TEST_CASE("LM-cut lies between h^max and the optimum") {
  std::size_t above_max = 0;
  for (std::uint64_t seed = 0; seed < fixtures::sampled(300); ++seed) {
    CAPTURE(seed);
    const GroundTask task = random_task_of_any_kind(seed).task;
    MemoryPool memory(kPlenty);
    Budget budget(kUnlimited, memory);
    const Relaxation relaxation(task, budget);
    LmCut lm_cut(task, relaxation, budget);
    for (const State& state : some_states(task, 5)) {
      const Cost bound = lm_cut.evaluate(state);
      const Cost max =
          relaxed_cost(task, relaxation, state, 0, [](Cost a, Cost b) { return std::max(a, b); });
      REQUIRE(bound >= max);
      REQUIRE(bound <= optimal_cost(task, state));
      above_max += bound > max ? 1 : 0;
    }
  }
  CHECK(above_max > fixtures::sampled(50));
}

TEST_CASE("Each lane of the batched FF gets its own state's h^add, and a relaxed plan within it") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    const GroundTask task = random_task_of_any_kind(seed).task;
    MemoryPool memory(kPlenty);
    Budget budget(kUnlimited, memory);
    const Relaxation relaxation(task, budget);
    const auto weights = action_weights(task, Weighting::cost_plus_one, kLargestLaneWeight);
    BatchFf batch(task, Weighting::cost_plus_one, budget);
    const std::vector<State> states = some_states(task, 1 + seed % kLanes);
    std::vector<Word> packed;
    for (const State& state : states) packed.insert(packed.end(), state.begin(), state.end());
    const auto estimates = batch.evaluate(packed, states.size());
    for (std::size_t lane = 0; lane < states.size(); ++lane) {
      const Cost sum = relaxed_cost(task, relaxation, states[lane], 1, std::plus<>());
      REQUIRE(estimates[lane].dead_end == (sum == kInfiniteCost));
      if (estimates[lane].dead_end) continue;
      REQUIRE(estimates[lane].distance_sum == sum);
      REQUIRE(estimates[lane].relaxed_plan <= sum);
      REQUIRE((estimates[lane].relaxed_plan == 0) == (sum == 0));
    }
  }
}

TEST_CASE("The successor generator finds exactly the applicable actions") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const GroundTask task = random_task_of_any_kind(seed).task;
    MemoryPool memory(kPlenty);
    Budget budget(kUnlimited, memory);
    SuccessorGenerator successors(task, budget);
    for (const State& state : some_states(task, 10)) {
      GroundPlan expected;
      for (ActionId action = 0; action < task.action_count(); ++action) {
        if (holds(state, task.preconditions[action])) expected.push_back(action);
      }
      const auto found = successors.expand(state);
      REQUIRE(std::is_permutation(found.begin(), found.end(), expected.begin(), expected.end()));
    }
  }
}
