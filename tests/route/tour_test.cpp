#include <fmt/format.h>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "route/retour.h"
#include "task/simulator.h"

using namespace bdpo2;
using namespace bdpo2::fixtures;

namespace {

constexpr std::size_t kTourMemory = std::size_t{1} << 28;

// A grid of towns, all but the first to be seen.
struct Sightseeing {
  int width = 3;
  int height = 3;
  std::uint32_t dearest_road = 1;
  bool sees_on_arrival = true;
  Names more_goals = {};

  TaskBuilder builder(std::uint64_t seed = 0) const {
    Random random(seed);
    TaskBuilder builder;
    Names goal = more_goals;
    for (int town = 0; town < width * height; ++town) {
      if (town > 0) goal.push_back(seen(town));
      if (town > 0 && !sees_on_arrival) builder.action("look" + at(town), {at(town)}, {seen(town)}, {});
      if (town % width > 0) add_road(builder, town, town - 1, 1 + random.below(dearest_road));
      if (town >= width) add_road(builder, town, town - width, 1 + random.below(dearest_road));
    }
    return builder.initial({at(0)}).goal(goal);
  }

  void add_road(TaskBuilder& builder, int first, int second, Cost cost) const {
    for (const auto& [from, to] : {std::pair(first, second), std::pair(second, first)}) {
      const Names adds = sees_on_arrival ? Names{at(to), seen(to)} : Names{at(to)};
      builder.action(at(from) + at(to), {at(from)}, adds, {at(from)}, cost);
    }
  }

  static std::string at(int town) { return fmt::format("at{}", town); }
  static std::string seen(int town) { return fmt::format("seen{}", town); }
};

bool is_tour(const TaskBuilder& builder, std::size_t bytes = kTourMemory) {
  MemoryPool memory(bytes);
  return TourMap::recognise(builder.build().task, Budget(kUnlimited, memory)) != nullptr;
}

// The cost of a first plan, and of that plan after some attempts.
std::pair<Cost, Cost> costs_of_touring(const GroundTask& task, std::uint64_t seed) {
  MemoryPool memory(kTourMemory);
  Budget budget(kUnlimited, memory);
  Random random(seed);
  GroundPlan plan = fixtures::first_plan_of(task, budget, random).plan.value();
  const Cost first = task.cost_of(plan);
  const auto map = TourMap::recognise(task, budget);
  REQUIRE(map);
  for (int attempt = 0; attempt < 4; ++attempt) {
    budget.renew(2 * kTicksPerMillisecond);
    plan = retour(task, *map, plan, budget, random).value();
    REQUIRE(Simulator(task).solves(plan));
  }
  return {first, task.cost_of(plan)};
}

}  // namespace

TEST_CASE("small tours become optimal, wherever they end and however sights are seen") {
  int savings = 0;
  for (std::uint64_t seed = 0; seed < 36; ++seed) {
    CAPTURE(seed);
    const std::vector<Names> ends{{}, {"at0"}, {"at4"}};
    const Sightseeing tour{.dearest_road = 9, .sees_on_arrival = seed % 2 == 0, .more_goals = ends[seed % 3]};
    const GroundTask task = tour.builder(seed).build().task;
    const auto [first, last] = costs_of_touring(task, seed);
    CHECK(last == optimal_cost(task));
    savings += last < first ? 1 : 0;
  }
  CHECK(savings > 18);
}

TEST_CASE("a tour of a grid comes to pass each town once") {
  const auto [first, last] =
      costs_of_touring(Sightseeing{.width = 12, .height = 10}.builder().build().task, 0);
  CHECK(first > 119);
  CHECK(last == 119);
}

TEST_CASE("a task of another shape is no tour") {
  const auto grid = [] { return Sightseeing().builder(); };
  CHECK(is_tour(grid()));
  CHECK(!is_tour(grid(), 100));
  CHECK(!is_tour(grid().action("one-way", {"at0"}, {"at8", "seen8"}, {"at0"})));
  CHECK(!is_tour(grid().action("from-afar", {"at0"}, {"seen8"}, {})));
  CHECK(!is_tour(grid().action("forget", {"at0"}, {}, {"seen8"})));
  CHECK(!is_tour(grid().action("two-needs", {"at0", "seen8"}, {"seen0"}, {})));
  CHECK(!is_tour(
      grid().action("out", {"at0"}, {"at9"}, {"at0"}, 0).action("back", {"at9"}, {"at0"}, {"at9"}, 0)));
}

TEST_CASE("a tour that is stopped before its distances are known gives no plan") {
  const GroundTask task = Sightseeing().builder().build().task;
  MemoryPool memory(kTourMemory);
  Budget budget(kUnlimited, memory);
  Random random(0);
  const GroundPlan plan = fixtures::first_plan_of(task, budget, random).plan.value();
  std::stop_source stop;
  stop.request_stop();
  Budget stopped(kUnlimited, memory, stop.get_token());
  CHECK(!retour(task, *TourMap::recognise(task, budget), plan, stopped, random));
}
