#include "search/planners/goal_agenda.h"

#include <fmt/format.h>

#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "search/heuristics/goal_order.h"
#include "search/heuristics/stepping_stones.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

fixtures::Searched by_agenda(const GroundTask& task, GoalChoice choice, const FirstPlanAids& aids = {}) {
  MemoryPool memory(std::size_t{1} << 30);
  Budget budget(kTicksPerSecond, memory);
  Random random(1);
  const auto follow = [&](Search& search) { follow_goal_agenda(search, choice, aids); };
  return fixtures::search_with(follow, task, {}, budget, random, kMaxCost + 1);
}

std::string level(int jack, int height) {
  return fmt::format("jack {} at {}", jack, height);
}

// A row of jacks. Each but the first moves between two heights only while the one before it is at the lower.
// The last must get to the top, and the others back down.
fixtures::NamedTask jacks(const std::vector<int>& heights, int top) {
  fixtures::TaskBuilder builder;
  fixtures::Names initial;
  fixtures::Names goal;
  const auto count = static_cast<int>(heights.size());
  for (int jack = 0; jack < count; ++jack) {
    initial.push_back(level(jack, heights[jack]));
    goal.push_back(level(jack, jack + 1 == count ? top : 0));
    for (int low = 0; low < top; ++low) {
      for (const auto& [from, to] : {std::pair(low, low + 1), std::pair(low + 1, low)}) {
        fixtures::Names needs{level(jack, from)};
        if (jack > 0) needs.push_back(level(jack - 1, low));
        builder.action(fmt::format("{} to {}", needs[0], to), needs, {level(jack, to)}, {needs[0]});
      }
    }
  }
  fixtures::NamedTask named = builder.initial(initial).goal(goal).build();
  named.task.variables.resize(named.task.first_derived);
  for (int jack = 0; jack < count; ++jack) {
    for (int height = 0; height <= top; ++height)
      named.task.variables[named.fact(level(jack, height))] = named.fact(level(jack, 0));
  }
  return named;
}

TEST_CASE("stepping stones lead from the goal's variable to those that it waits for") {
  const fixtures::NamedTask named = jacks({0, 1, 2}, 5);
  MemoryPool memory(std::size_t{1} << 30);
  Budget budget(kUnlimited, memory);
  const Relaxation relaxation(named.task, budget);
  SteppingStones stones(named.task, relaxation, budget);
  const State& start = named.task.initial;

  std::vector<Stone> chain{stones.first_towards(named.fact(level(2, 5)), start, {})};
  while (const std::optional<Stone> next = stones.before(chain.back(), start)) chain.push_back(*next);
  REQUIRE(chain.size() == 3);
  CHECK(chain[0].fact == named.fact(level(2, 3)));
  CHECK(chain[1].fact == named.fact(level(1, 2)));
  CHECK(chain[2].fact == named.fact(level(0, 1)));
  CHECK(chain[2].kept == named.facts({level(1, 1), level(2, 2)}));
  CHECK(stones.alone(chain[0], start).kept == named.facts({level(0, 0), level(1, 1)}));
}

TEST_CASE("an agenda builds a long staircase and takes it down again") {
  const GroundTask task = jacks(std::vector(12, 0), 12).task;
  CHECK(Simulator(task).solves(by_agenda(task, GoalChoice::nearest).plan.value_or(GroundPlan())));
}

TEST_CASE("an agenda finds a valid plan for each small task that has one, and proves nothing") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    const GroundTask task = fixtures::random_task_of_any_kind(seed).task;
    const fixtures::Searched result = by_agenda(task, static_cast<GoalChoice>(seed % kGoalChoices));
    REQUIRE(Simulator(task).solves(result.plan.value_or(GroundPlan())));
    REQUIRE(result.lower_bound == 0);
  }
}

TEST_CASE("a goal waits for one that cannot be achieved while it holds") {
  const fixtures::NamedTask named = fixtures::TaskBuilder()
                                        .initial({"open"})
                                        .goal({"shut", "packed", "labelled"})
                                        .action("shut", {"open"}, {"shut"}, {"open"})
                                        .action("open", {"shut"}, {"open"}, {"shut"})
                                        .action("fetch", {}, {"at hand"}, {})
                                        .action("pack", {"open", "at hand"}, {"packed"}, {})
                                        .action("label", {}, {"labelled"}, {})
                                        .build();
  const GroundTask& task = named.task;
  MemoryPool memory(std::size_t{1} << 30);
  Budget budget(kUnlimited, memory);
  Rows<Fact> groups;
  groups.add_row(named.facts({"open", "shut"}));
  const Mutexes mutexes = find_mutexes(task, budget).value_or(Mutexes());
  for (const FirstPlanAids& aids :
       {FirstPlanAids{.mutex_groups = &groups}, FirstPlanAids{.mutexes = &mutexes}}) {
    const Rows<std::uint32_t> later = later_goals(task, Relaxation(task, budget), aids, budget);
    REQUIRE(later.items().size() == 1);
    for (std::size_t goal = 0; goal < later.size(); ++goal) {
      if (task.goal[goal] == named.fact("packed")) CHECK(task.goal[later[goal][0]] == named.fact("shut"));
    }
    CHECK(by_agenda(task, GoalChoice::nearest, aids).plan.value_or(GroundPlan()).size() == 4);
  }
}

TEST_CASE("an agenda goes back when an early goal has used up what later ones need") {
  // Anyone eats cake, but two eat nothing else. FF sees no harm until the last cake is gone.
  fixtures::TaskBuilder builder;
  builder.initial({"cake 1", "cake 2", "dough"}).goal({"fed a", "fed b", "fed c"});
  builder.action("bake", {"dough"}, {"bread"}, {"dough"})
      .action("a eats bread", {"bread"}, {"fed a"}, {"bread"});
  for (const std::string cake : {"cake 1", "cake 2"}) {
    builder.action("a eats " + cake, {cake}, {"fed a"}, {cake});
    for (const std::string fed : {"fed b", "fed c"})
      builder.action(fed + cake, {cake, "seated"}, {fed}, {cake});
  }
  const GroundTask task = builder.action("sit", {}, {"seated"}, {}).build().task;
  CHECK(Simulator(task).solves(by_agenda(task, GoalChoice::nearest).plan.value_or(GroundPlan())));
}

}  // namespace
}  // namespace bdpo2
