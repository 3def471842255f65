#include <algorithm>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "search/planners/lama.h"
#include "search/planners/width_search.h"
#include "search/space/fact_counts.h"
#include "search/space/forced_steps.h"
#include "search/space/pair_novelty.h"

namespace bdpo2 {
namespace {

constexpr std::size_t kFirstPlanMemory = std::size_t{1} << 30;

Subplanner width_search_in(WidthStyle style) {
  return [style](Search& search) { width_search(search, style); };
}

std::vector<Subplanner> first_plan_searches() {
  return {fixtures::greedy_search_in({}),
          fixtures::greedy_search_in({.looks_ahead = true}),
          width_search_in(WidthStyle::goals),
          width_search_in(WidthStyle::subgoals),
          width_search_in(WidthStyle::least_change),
          width_search_in(WidthStyle::landmarks),
          width_search_in(WidthStyle::rarest),
          fixtures::greedy_search_in({.seeks_novelty = true})};
}

GroundTask task_that_may_have_no_plan(std::uint64_t seed) {
  GroundTask task = fixtures::random_task_of_any_kind(seed).task;
  const Fact extra = Random(seed).below(task.fact_count);
  const auto place = std::lower_bound(task.goal.begin(), task.goal.end(), extra);
  if (place == task.goal.end() || *place != extra) task.goal.insert(place, extra);
  return task;
}

fixtures::Searched find_plan(const Subplanner& subplanner, const GroundTask& task,
                             Cost bound = kMaxCost + 1) {
  MemoryPool memory(kFirstPlanMemory);
  Budget budget(kTicksPerSecond, memory);
  Random random(1);
  fixtures::Searched result = fixtures::search_with(subplanner, task, {}, budget, random, bound);
  REQUIRE(memory.available() == kFirstPlanMemory);
  return result;
}

TEST_CASE("each search finds a first plan exactly when there is one") {
  std::size_t unsolvable = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    const GroundTask task = task_that_may_have_no_plan(seed);
    const bool is_solvable = fixtures::optimal_cost(task) != kInfiniteCost;
    unsolvable += is_solvable ? 0 : 1;
    for (const Subplanner& subplanner : first_plan_searches()) {
      const fixtures::Searched result = find_plan(subplanner, task);
      REQUIRE(result.plan.has_value() == is_solvable);
      REQUIRE((result.lower_bound > kMaxCost) != is_solvable);
      if (result.plan) REQUIRE(Simulator(task).solves(*result.plan));
    }
  }
  CHECK(unsolvable > 20);
}

TEST_CASE("under a bound, a search for a first plan keeps to it and claims no false proof") {
  std::size_t found = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    const GroundTask task = fixtures::random_task_of_any_kind(seed).task;
    const Cost optimum = fixtures::optimal_cost(task);
    for (const Subplanner& subplanner : first_plan_searches()) {
      const fixtures::Searched result = find_plan(subplanner, task, optimum + 1);
      REQUIRE(result.lower_bound <= optimum);
      if (result.plan) REQUIRE(task.cost_of(*result.plan) == optimum);
      found += result.plan ? 1 : 0;
    }
  }
  CHECK(found > 600);
}

TEST_CASE("LAMA keeps to the expansions that are left") {
  fixtures::TaskBuilder builder;
  builder.initial({"0"}).goal({"50"});
  for (int place = 0; place < 50; ++place) {
    const std::string here = std::to_string(place);
    builder.action("leave " + here, {here}, {std::to_string(place + 1)}, {here});
  }
  const GroundTask task = builder.build().task;
  for (const bool looks_ahead : {false, true}) {
    const Subplanner subplanner = fixtures::greedy_search_in({.looks_ahead = looks_ahead});
    MemoryPool memory(kFirstPlanMemory);
    Budget budget(kTicksPerSecond, memory, {}, 10);
    Random random(1);
    CHECK_FALSE(fixtures::search_with(subplanner, task, {}, budget, random, kMaxCost + 1).plan);
    CHECK(budget.expansions() <= 11);
  }
}

TEST_CASE("forced steps run to the next choice, goal or dead end") {
  const fixtures::NamedTask named = fixtures::TaskBuilder()
                                        .initial({"top"})
                                        .goal({"done"})
                                        .action("slide", {"top"}, {"slope"}, {"top"})
                                        .action("brake", {"slope"}, {"fork"}, {"slope"}, 2)
                                        .action("coast", {"slope"}, {"fork"}, {"slope"}, 1)
                                        .action("left", {"fork"}, {"edge"}, {"fork"})
                                        .action("fall", {"edge"}, {"pit"}, {"edge"})
                                        .action("right", {"fork"}, {"done"}, {"fork"})
                                        .action("spoil", {"done"}, {"pit"}, {"done"})
                                        .build();
  MemoryPool memory(kFirstPlanMemory);
  Budget budget(kUnlimited, memory);
  Simulator simulator(named.task);
  SuccessorGenerator successors(named.task, budget);
  ForcedSteps forced(named.task, simulator, successors, budget);
  const GroundPlan choices = named.plan({"slide", "left", "right"});

  State state = named.task.initial;
  GroundPlan steps;
  CHECK(forced.take(state, choices[0], steps));
  CHECK(steps == named.plan({"slide", "coast"}));
  State lost = state;
  GroundPlan wasted;
  CHECK_FALSE(forced.take(lost, choices[1], wasted));
  CHECK(forced.take(state, choices[2], steps));
  CHECK(steps == named.plan({"slide", "coast", "right"}));
}

TEST_CASE("where no step is forced, few of many actions are followed by a look ahead") {
  fixtures::TaskBuilder builder;
  builder.initial({"start"}).goal({"never"});
  for (int index = 0; index < 2000; ++index) builder.action(std::to_string(index), {"start"}, {"moved"}, {});
  const GroundTask task = builder.build().task;
  MemoryPool memory(kFirstPlanMemory);
  Budget budget(kUnlimited, memory);
  Simulator simulator(task);
  SuccessorGenerator successors(task, budget);
  ForcedSteps forced(task, simulator, successors, budget);
  GroundPlan steps;
  for (ActionId action = 0; action < task.action_count(); ++action) {
    State state = task.initial;
    forced.take(state, action, steps);
  }
  CHECK(steps.size() == 2000);
  CHECK(budget.expansions() < 300);
}

TEST_CASE("successors are the same, and cost less, once the trie has been reordered") {
  // Nearly all places are free, so that is a poor thing to test first.
  constexpr Fact kPlaces = 200;
  GroundTask task;
  task.first_negation = task.first_derived = task.fact_count = 2 * kPlaces;
  State all_free(task.state_words());
  for (Fact place = 0; place < kPlaces; ++place) {
    set_bit(all_free, place);
    task.preconditions.add_row({place, kPlaces + place});
    task.costs.push_back(1);
  }
  const bool has_initial_state = GENERATE(true, false);
  if (has_initial_state) task.initial = all_free;
  MemoryPool memory(kFirstPlanMemory);
  Budget budget(kUnlimited, memory);
  SuccessorGenerator successors(task, budget);
  std::vector<Ticks> ticks;
  for (Fact round = 0; round < 2000; ++round) {
    State state = all_free;
    set_bit(state, kPlaces + round % kPlaces);
    const Ticks before = budget.spent();
    const auto actions = successors.expand(state);
    REQUIRE(GroundPlan(actions.begin(), actions.end()) == GroundPlan{round % kPlaces});
    ticks.push_back(budget.spent() - before);
  }
  if (has_initial_state) CHECK(10 * ticks.back() < ticks.front());
}

TEST_CASE("a state's novelty is the size of its smallest new set of facts, within its rank") {
  MemoryPool memory(kFirstPlanMemory);
  Budget budget(kUnlimited, memory);
  PairNovelty novelty(1, budget);
  const std::vector<Fact> added{0};
  CHECK(novelty.record(State{0b011}, added, 0) == 1);
  CHECK(novelty.record(State{0b101}, added, 0) == 2);
  CHECK(novelty.record(State{0b111}, added, 0) == 3);
  CHECK(novelty.record(State{0b111}, added, 1) == 1);
}

TEST_CASE("a state is as rare as the rarest of its unfamiliar facts, within its rank") {
  MemoryPool memory(kFirstPlanMemory);
  Budget budget(kUnlimited, memory);
  FactCounts counts(1, budget);
  const State familiar{0b100};
  CHECK(counts.record(State{0b001}, familiar, 0) == 0);
  CHECK(counts.record(State{0b101}, familiar, 0) == 1);
  CHECK(counts.record(State{0b011}, familiar, 0) == 0);
  CHECK(counts.record(State{0b001}, familiar, 0) == 3);
  CHECK(counts.record(State{0b001}, familiar, 1) == 0);
}

}  // namespace
}  // namespace bdpo2
