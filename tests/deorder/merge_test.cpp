#include "deorder/merge.h"

#include "deorder/deorder.h"
#include "fixtures/catch.h"
#include "fixtures/task_builder.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

using fixtures::NamedTask;
using fixtures::Names;
using fixtures::TaskBuilder;

// Deordered step-wise, so a unit is a position in the plan.
struct Scene {
  Scene(const TaskBuilder& builder, const Names& steps)
      : named(builder.build()), plan(deorder_plan(named.task, named.plan(steps), Deordering::step)) {}

  void offer(Window window, const Names& actions) {
    replacements.push_back({std::move(window), named.plan(actions)});
  }

  void check_merges_to(const Names& expected, const std::vector<std::size_t>& used) const {
    const Merged merged = merge(named.task, plan, replacements);
    CHECK(Simulator(named.task).solves(merged.plan));
    CHECK(merged.plan == named.plan(expected));
    CHECK(merged.used == used);
  }

  NamedTask named;
  BlockPlan plan;
  std::vector<Replacement> replacements;
};

// Two independent steps. A replacement for "old a" saves more than one for "old b", so it goes in first.
TaskBuilder two_goals() {
  TaskBuilder builder;
  builder.goal({"a", "b"}).action("old a", {}, {"a"}, {}, 20).action("old b", {}, {"b"}, {}, 10);
  return builder;
}

}  // namespace

TEST_CASE("Merge of nothing, or of a dearer subplan, is the plan itself") {
  Scene scene(two_goals().action("dear b", {}, {"b"}, {}, 11), {"old a", "old b"});
  scene.check_merges_to({"old a", "old b"}, {});
  scene.offer({{0}, {1}, {}}, {"dear b"});
  scene.check_merges_to({"old a", "old b"}, {});
}

TEST_CASE("of two overlapping windows the better one stays") {
  Scene scene(two_goals().action("new b", {}, {"b"}, {}).action("both", {}, {"a", "b"}, {}),
              {"old a", "old b"});
  scene.offer({{0}, {1}, {}}, {"new b"});
  scene.offer({{}, {0, 1}, {}}, {"both"});
  scene.check_merges_to({"both"}, {1});
}

TEST_CASE("C1: a new precondition is linked to a producer that precedes it, ahead of a deleter") {
  Scene scene(two_goals().initial({"m"}).action("new a", {}, {"a"}, {"m"}).action("new b", {"m"}, {"b"}, {}),
              {"old a", "old b"});
  scene.offer({{}, {0}, {1}}, {"new a"});
  scene.offer({{0}, {1}, {}}, {"new b"});
  scene.check_merges_to({"new b", "new a"}, {0, 1});
}

TEST_CASE("C2: a new precondition is linked to an unordered producer") {
  Scene scene(two_goals()
                  .action("make", {}, {"m"}, {})
                  .action("make early", {}, {"m"}, {})
                  .action("new b", {"m"}, {"b"}, {}),
              {"make early", "old b", "make", "old a"});
  scene.offer({{0}, {1}, {2, 3}}, {"new b"});
  scene.offer({{}, {0}, {1, 2, 3}}, {});
  scene.check_merges_to({"make", "new b", "old a"}, {0, 1});
}

TEST_CASE("T1 and T2: a new deleter keeps to its side of a link") {
  const TaskBuilder builder = two_goals()
                                  .action("make", {}, {"m"}, {})
                                  .action("use", {"m"}, {}, {})
                                  .action("new a", {}, {"a"}, {"m"})
                                  .action("new b", {}, {"b"}, {});
  Scene scene(builder, {"make", "use", "old a", "old b"});
  // The second window would have the deleter inside the link.
  const Window later{{0, 2, 1}, {3}, {}};
  SECTION("T1") {
    scene.offer({{0, 1}, {2}, {3}}, {"new a"});
    scene.offer(later, {"new b"});
    scene.check_merges_to({"make", "use", "new a", "new b"}, {0, 1});
  }
  SECTION("T2") {
    scene.offer({{}, {2}, {0, 1, 3}}, {"new a"});
    scene.offer(later, {"new b"});
    scene.check_merges_to({"new a", "make", "use", "new b"}, {0, 1});
  }
}

TEST_CASE("T3: a threatened link moves to another producer") {
  Scene scene(two_goals()
                  .goal({"a", "b", "m"})
                  .initial({"m"})
                  .action("make", {}, {"m"}, {})
                  .action("new a", {}, {"a"}, {"m"})
                  .action("new b", {}, {"b"}, {}),
              {"make", "old a", "old b"});
  scene.offer({{}, {1}, {0, 2}}, {"new a"});
  scene.offer({{0, 1}, {2}, {}}, {"new b"});
  scene.check_merges_to({"new a", "make", "new b"}, {0, 1});
}

TEST_CASE("an ordering that held only through a window is restored") {
  // "use" preceded "spoil" by way of "bridge". Were that lost, "spoil" could move ahead to serve "new b".
  Scene scene(TaskBuilder()
                  .initial({"m"})
                  .goal({"b"})
                  .action("make k", {}, {"k"}, {})
                  .action("old b", {}, {"b"}, {}, 10)
                  .action("use", {"m", "b"}, {"u"}, {})
                  .action("bridge", {"u", "m"}, {"x"}, {"m"}, 30)
                  .action("spoil", {"x"}, {"k"}, {"m"})
                  .action("new bridge", {}, {"x"}, {})
                  .action("new b", {"k"}, {"b"}, {}),
              {"make k", "old b", "use", "bridge", "spoil"});
  scene.offer({{0, 1, 2}, {3}, {4}}, {"new bridge"});
  scene.offer({{0}, {1}, {2, 3, 4}}, {"new b"});
  scene.offer({{}, {0}, {1, 2, 3, 4}}, {});
  scene.check_merges_to({"make k", "new b", "use", "new bridge", "spoil"}, {0, 1});
}

TEST_CASE("a replacement that fits in no order is dropped") {
  Scene scene(
      two_goals().initial({"m"}).action("new a", {"m"}, {"a"}, {"m"}).action("new b", {"m"}, {"b"}, {"m"}),
      {"old a", "old b"});
  scene.offer({{}, {1}, {0}}, {"new b"});
  scene.offer({{}, {0}, {1}}, {"new a"});
  scene.check_merges_to({"new a", "old b"}, {1});
}

TEST_CASE("the best window goes in alone if it relies on an effect that no footprint holds") {
  Scene scene(two_goals()
                  .action("maybe", {}, {}, {})
                  .when({"p"}, {"m"}, {})
                  .action("enable", {}, {"p"}, {})
                  .action("new a", {"m"}, {"a"}, {})
                  .action("new b", {}, {"b"}, {}),
              {"maybe", "enable", "old a", "old b"});
  scene.offer({{1, 0}, {2}, {3}}, {"new a"});
  scene.offer({{0, 1, 2}, {3}, {}}, {"new b"});
  scene.check_merges_to({"enable", "maybe", "new a", "old b"}, {0});
}

}  // namespace bdpo2
