#include "merge/merge.h"

#include "fixtures/catch.h"
#include "fixtures/task_builder.h"
#include "merge/repair.h"

namespace bdpo2 {
namespace {

using fixtures::NamedTask;
using fixtures::Names;
using fixtures::TaskBuilder;

struct Parts {
  std::vector<Step> before;
  std::vector<Step> inside;
  std::vector<Step> after;
};

// A plan, and edits that are merged into it when the test says so.
struct Scene {
  Scene(const TaskBuilder& builder, const Names& steps)
      : named(builder.build()), plan(std::make_shared<const Snapshot>(named.task, named.plan(steps))) {}

  // An edit of the plan as it is now.
  EditPtr edit(const Parts& parts, const Names& actions) {
    return std::make_shared<Edit>(plan, Window{0, parts.before, parts.inside, parts.after},
                                  named.plan(actions), budget);
  }
  void offer(const Parts& parts, const Names& actions) { offered.push_back(edit(parts, actions)); }

  void merge_in(const std::vector<EditPtr>& edits) {
    plan = merge(plan, edits, log, simulator, budget);
    CHECK(simulator.solves(plan->plan()));
  }
  void check_plan(const Names& expected) const { CHECK(plan->plan() == named.plan(expected)); }

  // `used` are those of the offers that must be in the plan.
  void check_merges_to(const Names& expected, const std::vector<std::size_t>& used) {
    merge_in(offered);
    check_plan(expected);
    std::vector<std::size_t> landed;
    for (std::size_t index = 0; index < offered.size(); ++index) {
      if (offered[index]->is_in_plan()) landed.push_back(index);
    }
    CHECK(landed == used);
  }

  // By the paper's rules alone, the offers in turn. Returns false at the first that they find no order for.
  bool repair_all() {
    return std::all_of(offered.begin(), offered.end(), [&](const EditPtr& edit) {
      SnapshotPtr repaired = replace_if_possible(*plan, *edit, budget);
      if (repaired) plan = repaired;
      return repaired != nullptr;
    });
  }
  void check_repairs_to(const Names& expected) {
    CHECK(repair_all());
    check_plan(expected);
  }

  NamedTask named;
  MemoryPool memory{0};
  Budget budget{kUnlimited, memory};
  Simulator simulator{named.task};
  SnapshotPtr plan;
  SavingLog log;
  std::vector<EditPtr> offered;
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

TEST_CASE("two savings on different steps both land, at once or the second from an old snapshot") {
  Scene scene(two_goals().action("new a", {}, {"a"}, {}).action("new b", {}, {"b"}, {}), {"old a", "old b"});
  const EditPtr first = scene.edit({{}, {1}, {0}}, {"new b"});
  const EditPtr second = scene.edit({{}, {0}, {1}}, {"new a"});
  const bool at_once = GENERATE(true, false);
  if (!at_once) scene.merge_in({first});
  scene.merge_in(at_once ? std::vector{first, second} : std::vector{second});
  CHECK(scene.plan->cost() == 2);
  CHECK(first->fate() == Fate::landed);
  CHECK(second->fate() == (at_once ? Fate::landed : Fate::rebased));
}

TEST_CASE("an edit of equal cost lands beside a saving, and never undoes one") {
  Scene scene(two_goals()
                  .action("new a", {}, {"a"}, {})
                  .action("other a", {}, {"a"}, {}, 20)
                  .action("other b", {}, {"b"}, {}, 10),
              {"old a", "old b"});
  const std::vector drift{scene.edit({{}, {0, 1}, {}}, {"other b", "other a"}),
                          scene.edit({{}, {0}, {1}}, {"other a"}), scene.edit({{0}, {1}, {}}, {"other b"})};
  const EditPtr saving = scene.edit({{}, {0}, {1}}, {"new a"});
  SECTION("after it") {
    scene.merge_in({saving});
    scene.merge_in(drift);
  }
  SECTION("with it") {
    scene.merge_in({drift[0], drift[1], saving, drift[2]});
  }
  SECTION("before it") {
    scene.merge_in({drift[1], drift[2]});
    scene.check_plan({"other a", "other b"});
    scene.merge_in({saving});
  }
  scene.check_plan({"new a", "other b"});
  CHECK(saving->is_in_plan());
}

TEST_CASE("a late saving that does not fit keeps the newer savings that fit its own plan") {
  Scene scene(two_goals()
                  .goal({"a", "b", "c"})
                  .initial({"m"})
                  .action("old c", {}, {"c"}, {}, 5)
                  .action("new a", {"m"}, {"a"}, {"m"})
                  .action("new b", {"m"}, {"b"}, {"m"})
                  .action("new c", {}, {"c"}, {}),
              {"old a", "old b", "old c"});
  const EditPtr late = scene.edit({{}, {0}, {1, 2}}, {"new a"});
  const EditPtr rival = scene.edit({{0}, {1}, {2}}, {"new b"});
  const EditPtr bystander = scene.edit({{0, 1}, {2}, {}}, {"new c"});
  FateCounts counts{};
  for (const EditPtr& edit : {late, rival, bystander}) edit->count_in(counts);
  scene.merge_in({rival, bystander});
  scene.merge_in({late});
  scene.check_plan({"new a", "old b", "new c"});
  CHECK(late->fate() == Fate::rebased);
  CHECK(rival->fate() == Fate::lost);
  CHECK(bystander->fate() == Fate::landed);
  CHECK(std::vector<std::int64_t>(counts.begin(), counts.end()) == std::vector<std::int64_t>{1, 0, 1, 1});
}

TEST_CASE("a block that was moved as a whole stays together when an edit is repaired (Figure 15)") {
  Scene scene(TaskBuilder()
                  .initial({"a"})
                  .goal({"done-a", "done-b"})
                  .action("ab", {"a"}, {"b"}, {"a"})
                  .action("act-b", {"b"}, {"done-b"}, {}, 5)
                  .action("ba", {"b"}, {"a"}, {"b"})
                  .action("act-a", {"a"}, {"done-a"}, {}, 5)
                  .action("quick-a", {"a"}, {"done-a"}, {}),
              {"ab", "act-b", "ba", "act-a"});
  const auto blocks =
      std::make_shared<const std::vector<std::uint32_t>>(std::vector<std::uint32_t>{0, 0, 0, 1});
  const Edit go_last(scene.plan, {0, {3}, {0, 1, 2}, {}, blocks}, scene.named.plan({"ab", "act-b"}),
                     scene.budget);
  const Edit quicker(scene.plan, {0, {0, 1, 2}, {3}, {}, blocks}, scene.named.plan({"quick-a"}),
                     scene.budget);
  const SnapshotPtr repaired = replace_if_possible(*quicker.own_plan(), go_last, scene.budget);
  REQUIRE(repaired);
  CHECK(repaired->plan() == scene.named.plan({"quick-a", "ab", "act-b"}));
}

TEST_CASE("savings that each reorder the round trips of one hand all land") {
  TaskBuilder builder;
  builder.initial({"free", "x on pile", "y on pile"}).goal({"x home", "y home"});
  for (const std::string box : {"x", "y"}) {
    const std::string held = box + " held";
    builder.action("take " + box, {"free", box + " on pile"}, {held}, {"free", box + " on pile"})
        .action("park " + box, {held}, {"free", box + " parked"}, {held})
        .action("fetch " + box, {"free", box + " parked"}, {held}, {"free", box + " parked"})
        .action("store " + box, {held}, {"free", box + " home"}, {held});
  }
  Scene scene(builder, {"take x", "park x", "take y", "park y", "fetch x", "store x", "fetch y", "store y"});
  scene.offer({{}, {0, 1, 4, 5}, {2, 3, 6, 7}}, {"take x", "store x"});
  scene.offer({{}, {2, 3, 6, 7}, {0, 1, 4, 5}}, {"take y", "store y"});
  scene.check_repairs_to({"take y", "store y", "take x", "store x"});
}

TEST_CASE("of two overlapping windows the better one stays") {
  Scene scene(two_goals().action("new b", {}, {"b"}, {}).action("both", {}, {"a", "b"}, {}),
              {"old a", "old b"});
  scene.offer({{0}, {1}, {}}, {"new b"});
  scene.offer({{}, {0, 1}, {}}, {"both"});
  scene.check_merges_to({"both"}, {1});
  CHECK(scene.offered[0]->fate() == Fate::overtaken);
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
  const Parts later{{0, 2, 1}, {3}, {}};
  SECTION("T1") {
    scene.offer({{0, 1}, {2}, {3}}, {"new a"});
    scene.offer(later, {"new b"});
    scene.check_repairs_to({"make", "use", "new a", "new b"});
  }
  SECTION("T2") {
    scene.offer({{}, {2}, {0, 1, 3}}, {"new a"});
    scene.offer(later, {"new b"});
    scene.check_repairs_to({"new a", "make", "use", "new b"});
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
  scene.check_repairs_to({"new a", "make", "new b"});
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
  CHECK_FALSE(scene.repair_all());
  scene.check_plan({"make k", "new b", "use", "new bridge", "spoil"});
}

TEST_CASE("a replacement that fits in no order is dropped") {
  Scene scene(
      two_goals().initial({"m"}).action("new a", {"m"}, {"a"}, {"m"}).action("new b", {"m"}, {"b"}, {"m"}),
      {"old a", "old b"});
  scene.offer({{}, {1}, {0}}, {"new b"});
  scene.offer({{}, {0}, {1}}, {"new a"});
  scene.check_merges_to({"new a", "old b"}, {1});
  CHECK(scene.offered[0]->fate() == Fate::lost);
}

TEST_CASE("a saving on a plan that a better one has replaced is overtaken") {
  Scene scene(two_goals().action("new a", {}, {"a"}, {}).action("both", {}, {"a", "b"}, {}),
              {"old a", "old b"});
  scene.offer({{}, {0}, {1}}, {"new a"});
  scene.plan = std::make_shared<const Snapshot>(scene.named.task, scene.named.plan({"both"}));
  scene.check_merges_to({"both"}, {});
  CHECK(scene.offered[0]->fate() == Fate::overtaken);
}

TEST_CASE("a window may rely on an effect that no footprint holds") {
  Scene scene(two_goals()
                  .action("maybe", {}, {}, {})
                  .when({"p"}, {"m"}, {})
                  .action("enable", {}, {"p"}, {})
                  .action("new a", {"m"}, {"a"}, {})
                  .action("new b", {}, {"b"}, {}),
              {"maybe", "enable", "old a", "old b"});
  scene.offer({{1, 0}, {2}, {3}}, {"new a"});
  scene.offer({{0, 1, 2}, {3}, {}}, {"new b"});
  scene.check_merges_to({"enable", "maybe", "new a", "new b"}, {0, 1});
}

}  // namespace bdpo2
