#include "walk/walk.h"

#include <array>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/task_builder.h"
#include "search/astar.h"
#include "walk/time_share.h"

using namespace bdpo2;
using namespace bdpo2::fixtures;

namespace {

struct Kit {
  Kit(const GroundTask& task, std::uint64_t seed)
      : grower(task), compiler(task), random(seed), walker(task, grower, compiler, random) {}

  MemoryPool memory{std::size_t{1} << 28};
  Budget budget{kUnlimited, memory};
  WindowGrower grower;
  SubproblemCompiler compiler;
  Random random;
  Walker walker;
};

// Two independent chains, interleaved: a0 b0 a1 b1 a2 b2.
NamedTask two_chains() {
  TaskBuilder builder;
  for (const std::string chain : {"a", "b"}) {
    for (int index = 0; index < 3; ++index) {
      const std::string from = chain + std::to_string(index);
      builder.action(from, {from}, {chain + std::to_string(index + 1)}, {from});
    }
  }
  return builder.initial({"a0", "b0"}).goal({"a3", "b3"}).build();
}

// The ticks that each of two arms gets in `pulls` pulls.
std::array<double, 2> divide(TimeShare& share, std::array<Ticks, 2> costs, std::array<double, 2> gains,
                             int pulls) {
  std::array<double, 2> spent{};
  for (int index = 0; index < pulls; ++index) {
    const TimeShare::Pull pull = share.pull();
    share.settle(pull, costs[pull.arm], gains[pull.arm]);
    spent[pull.arm] += static_cast<double>(costs[pull.arm]);
  }
  return spent;
}

}  // namespace

TEST_CASE("a closure takes in the steps between, and unordered steps fall on either side of the pivot") {
  const NamedTask named = two_chains();
  Kit kit(named.task, 0);
  const StepGraph graph(named.task, named.plan({"a0", "b0", "a1", "b1", "a2", "b2"}), kit.budget);
  const std::vector<Step> inside = graph.closure(std::vector<Step>{0, 4}, kit.budget);
  CHECK(inside == std::vector<Step>{0, 2, 4});
  const Cut cut = graph.cut(inside, 4);
  CHECK(cut.before == std::vector<Step>{1, 3});
  CHECK(cut.after == std::vector<Step>{5});
  const std::vector<Step> thread = kit.grower.grow(graph, Growth::thread, 3, kit.random, kit.budget);
  CHECK((thread == inside || thread == std::vector<Step>{1, 3, 5}));
}

TEST_CASE("a restriction keeps other objects out of a window's subproblem") {
  const NamedTask named = TaskBuilder()
                              .initial({"here", "spare"})
                              .goal({"there"})
                              .action("walk", {"here"}, {"there"}, {"here"}, 5)
                              .action("ride", {"spare"}, {"there"}, {"spare"}, 1)
                              .build();
  Kit kit(named.task, 0);
  const FootholdPtr from = make_foothold(named.task, named.plan({"walk"}));
  const auto actions_with = [&](Scope scope) {
    return kit.walker.open_window(from, Growth::interval, 1, scope, kit.budget)
        .value()
        .subproblem.original.size();
  };
  CHECK(actions_with(Scope::whole) == 2);
  CHECK(actions_with(Scope::subjects) == 1);
  CHECK(actions_with(Scope::touched) == 1);
}

TEST_CASE("every random window solves its subproblem, and an optimal solution splices into a valid plan") {
  int savings = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const RandomTask random_case = random_task_of_any_kind(seed);
    const GroundTask& task = random_case.task;
    Kit kit(task, seed);
    const auto scope = static_cast<Scope>(kit.random.below(5));
    const std::size_t size = 1 + kit.random.below(random_case.plan.size() + 2);
    auto window = kit.walker.open_window(make_foothold(task, random_case.plan),
                                         kit.random.pick(kGrowths).growth, size, scope, kit.budget);
    REQUIRE(window);
    const GroundTask small = window->subproblem.task;
    REQUIRE(Simulator(small).solves(window->subproblem.known));
    if (scope == Scope::whole && window->inside.size() == random_case.plan.size()) {
      REQUIRE(optimal_cost(small) == optimal_cost(task));
    }
    const GroundPlan solution =
        astar(small, Admissible::blind, kMaxCost, kit.budget, kit.random).plan.value();
    MoveResult move;
    move.fill(*window, solution);
    REQUIRE(Simulator(task).solves(move.plan.value()));
    savings += task.cost_of(*move.plan) < task.cost_of(random_case.plan) ? 1 : 0;
  }
  CHECK(savings > 200);
}

TEST_CASE("each kind of move makes valid plans, true bounds and some savings") {
  for (const MoveKind& kind : move_kinds()) {
    CAPTURE(std::string(kind.name));
    int attempts = 0;
    int savings = 0;
    for (std::uint64_t seed = 0; seed < 24; ++seed) {
      CAPTURE(seed);
      const RandomTask random_case = random_task_of_any_kind(seed);
      Grounding grounding;
      grounding.task = random_case.task;
      const GroundTask& task = grounding.task;
      Kit kit(task, seed);
      const Walk walk(grounding, {&kind, 1}, kit.budget);
      const FootholdPtr from = make_foothold(task, random_case.plan);
      if (walk.arms().empty() || from->cost == 0) continue;
      Budget budget(kUnlimited, kit.memory, {}, 1000);
      const MoveResult move = walk.arms()[0].moves->attempt(from, kit.walker, budget);
      ++attempts;
      REQUIRE(move.lower_bound <= optimal_cost(task));
      if (!move.plan) continue;
      REQUIRE(Simulator(task).solves(*move.plan));
      savings += task.cost_of(*move.plan) < from->cost ? 1 : 0;
    }
    CHECK(4 * savings >= attempts);
  }
}

TEST_CASE("the walk drifts over plans of equal cost, and follows a cheaper plan found elsewhere") {
  const NamedTask named = two_chains();
  Grounding grounding;
  grounding.task = named.task;
  Kit kit(grounding.task, 0);
  Walk walk(grounding, {}, kit.budget);
  const GroundPlan first = named.plan({"a0", "a1", "a2", "b0", "b1", "b2"});
  const GroundPlan second = named.plan({"b0", "b1", "b2", "a0", "a1", "a2"});
  CHECK(walk.foothold(first, 6)->plan == first);
  walk.step_to(make_foothold(named.task, second));
  walk.step_to(std::make_shared<const Foothold>(Foothold{first, 7}));
  CHECK(walk.foothold(first, 6)->plan == second);
  CHECK(walk.foothold(first, 5)->plan == first);
}

TEST_CASE(
    "time is shared by base share whatever a pull costs, then by what pays, and returns when nothing does") {
  TimeShare share;
  share.add_arm(1, 1);
  share.add_arm(1, 1);
  const std::array<Ticks, 2> costs = {10, 1000};
  const auto even = divide(share, costs, {0, 0}, 5000);
  CHECK(even[0] == Approx(even[1]).epsilon(0.05));
  const auto skewed = divide(share, costs, {1, 0}, 5000);
  CHECK(skewed[0] > 3 * skewed[1]);
  CHECK(skewed[1] > 0);
  divide(share, costs, {0, 0}, 1'000'000);
  const auto faded = divide(share, costs, {0, 0}, 5000);
  CHECK(faded[0] == Approx(faded[1]).epsilon(0.2));
}

TEST_CASE("pulls that are still running count against their arm") {
  TimeShare share;
  share.add_arm(1, 100);
  share.add_arm(1, 100);
  std::size_t seconds = 0;
  for (int pull = 0; pull < 16; ++pull) seconds += share.pull().arm;
  CHECK(seconds == 8);
}
