#include <algorithm>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/task_builder.h"
#include "search/sat/commitments.h"
#include "search/sat/sat_planner.h"
#include "search/space/pruned_task.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

constexpr std::size_t kSatMemory = std::size_t{1} << 30;
constexpr std::size_t kManyLiterals = 1'000'000;

// Each pigeon needs a hole, and there is one too few.
GroundTask pigeons(int holes) {
  fixtures::TaskBuilder builder;
  fixtures::Names free;
  fixtures::Names housed;
  for (int pigeon = 0; pigeon <= holes; ++pigeon) {
    housed.push_back("housed " + std::to_string(pigeon));
    for (int hole = 0; hole < holes; ++hole) {
      const std::string place = "free " + std::to_string(hole);
      if (pigeon == 0) free.push_back(place);
      builder.action(housed.back() + place, {place}, {housed.back()}, {place});
    }
  }
  return builder.initial(free).goal(housed).build().task;
}

TEST_CASE("a formula's plans are valid, and it has one at the length of the shortest plan") {
  std::size_t with_effects = 0;
  std::size_t with_axioms = 0;
  std::size_t parallel = 0;
  std::size_t unsolvable = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    INFO("seed " << seed);
    GroundTask task = fixtures::random_task_of_any_kind(seed).task;
    if (seed % 3 == 0) task.goal = {Random(seed).below(task.fact_count - 1), task.fact_count - 1};
    std::ranges::fill(task.costs, 1);
    const Cost shortest = fixtures::optimal_cost(task);
    MemoryPool memory(kSatMemory);
    Budget budget(kUnlimited, memory);
    Random random(seed);
    const Mutexes mutexes = find_mutexes(task, budget).value_or(Mutexes());
    const std::optional<StepEncoding> encoding =
        encode_step(task, {.mutexes = seed % 5 < 2 ? &mutexes : nullptr}, kManyLiterals, budget);
    REQUIRE((encoding || task.axioms.size() > 0));
    if (!encoding) continue;
    with_effects += task.effects.size() > 0 ? 1 : 0;
    with_axioms += task.axioms.size() > 0 ? 1 : 0;
    unsolvable += shortest == kInfiniteCost ? 1 : 0;
    for (Cost horizon = 0; horizon <= (shortest == kInfiniteCost ? 4 : shortest); ++horizon) {
      const HorizonResult result =
          solve_horizon(task, *encoding, static_cast<std::size_t>(horizon), kTicksPerSecond, budget, random);
      REQUIRE(result.is_refuted != result.plan.has_value());
      if (horizon == shortest) REQUIRE(result.plan);
      if (result.plan) REQUIRE(Simulator(task).solves(*result.plan));
      parallel += result.plan && horizon < shortest ? 1 : 0;
    }
  }
  CHECK(with_effects > 50);
  CHECK(with_axioms > 10);
  CHECK(parallel > 20);
  CHECK(unsolvable > 10);
}

TEST_CASE("some set of commitments leaves a plan, if the task has one") {
  std::size_t narrowed = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    INFO("seed " << seed);
    const GroundTask task = fixtures::random_task_of_any_kind(seed).task;
    MemoryPool memory(kSatMemory);
    Budget budget(kUnlimited, memory);
    Random random(seed);
    ActionSets sets(task, {}, budget, random);
    bool has_plan = false;
    while (!has_plan) {
      const std::optional<std::vector<bool>> is_left_out = sets.next();
      if (!is_left_out) break;
      narrowed += std::ranges::count(*is_left_out, true) > 0 ? 1 : 0;
      has_plan = fixtures::optimal_cost(PrunedTask(task, *is_left_out, budget).task()) != kInfiniteCost;
    }
    REQUIRE(has_plan == (fixtures::optimal_cost(task) != kInfiniteCost));
  }
  CHECK(narrowed > 20);
}

TEST_CASE("no set of actions uses a hole twice, or rests on a circle") {
  const GroundTask circle = fixtures::TaskBuilder()
                                .goal({"hen"})
                                .action("lay", {"hen"}, {"egg"}, {})
                                .action("hatch", {"egg"}, {"hen"}, {})
                                .build()
                                .task;
  for (const GroundTask& task : {pigeons(6), circle}) {
    MemoryPool memory(kSatMemory);
    Budget budget(kUnlimited, memory);
    Random random(1);
    CHECK_FALSE(ActionSets(task, {}, budget, random).next());
  }
}

TEST_CASE("a truck is loaded and leaves in one step of a formula") {
  const fixtures::NamedTask named = fixtures::TaskBuilder()
                                        .initial({"here"})
                                        .goal({"there", "loaded"})
                                        .action("leave", {"here"}, {"there"}, {"here"})
                                        .action("load", {"here"}, {"loaded"}, {})
                                        .build();
  MemoryPool memory(kSatMemory);
  Budget budget(kUnlimited, memory);
  Random random(1);
  const StepEncoding encoding = encode_step(named.task, {}, kManyLiterals, budget).value_or(StepEncoding());
  CHECK(solve_horizon(named.task, encoding, 1, kTicksPerSecond, budget, random).plan ==
        named.plan({"load", "leave"}));
}

TEST_CASE("the solver keeps to its budget and its memory, pauses, and proves nothing") {
  const GroundTask task = pigeons(14);
  constexpr Ticks kEffort = 30 * kTicksPerMillisecond;
  const std::size_t bytes = GENERATE(kSatMemory, std::size_t{512} << 10);
  MemoryPool memory(bytes);
  Budget budget(kEffort, memory);
  std::size_t looks = 0;
  budget.watch([&] { return ++looks > 0; });
  Random random(1);
  Search search(task, {}, budget, random, kMaxCost + 1);
  plan_by_satisfiability(search);
  CHECK_FALSE(search.plan());
  CHECK(search.lower_bound() == 0);
  CHECK(budget.spent() < kEffort + kTicksPerMillisecond);
  CHECK(memory.available() == bytes);
  if (bytes == kSatMemory) CHECK(looks > 200);
  if (bytes < kSatMemory) CHECK((budget.out_of_memory() || search.wanted == kUnlimited));
}

}  // namespace
}  // namespace bdpo2
