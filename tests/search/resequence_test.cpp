#include "search/resequence.h"

#include <string>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "task/simulator.h"

namespace bdpo2::fixtures {
namespace {

constexpr int kPosts = 6;

std::string at(const std::string& walker, int post) {
  return walker + " at " + std::to_string(post);
}

std::string walk(const std::string& walker, int from, int to) {
  return at(walker, from) + " to " + std::to_string(to);
}

// Ann starts at one end of a row of posts and Bob at the other. Either can ring the bell at a post.
TaskBuilder posts() {
  TaskBuilder builder;
  for (const std::string walker : {"ann", "bob"}) {
    for (int post = 0; post < kPosts; ++post) {
      for (const int next : {post - 1, post + 1}) {
        if (next < 0 || next == kPosts) continue;
        builder.action(walk(walker, post, next), {at(walker, post)}, {at(walker, next)}, {at(walker, post)});
      }
      builder.action(at(walker, post) + " rings", {at(walker, post)}, {"rung " + std::to_string(post)}, {});
    }
  }
  return builder.initial({at("ann", 0), at("bob", kPosts - 1)});
}

Names ann_rings(const std::vector<int>& stops) {
  Names plan;
  int here = 0;
  for (const int stop : stops) {
    while (here != stop) {
      const int next = here + (stop > here ? 1 : -1);
      plan.push_back(walk("ann", std::exchange(here, next), next));
    }
    plan.push_back(at("ann", stop) + " rings");
  }
  return plan;
}

Cost cost_after_resequencing(const NamedTask& named, const Names& steps, std::uint64_t seed = 0) {
  Rows<Fact> groups;
  for (const std::string walker : {"ann", "bob"}) {
    Names values;
    for (int post = 0; post < kPosts; ++post) values.push_back(at(walker, post));
    groups.add_row(named.facts(values));
  }
  MemoryPool memory(std::size_t{16} << 20);
  Budget budget(5 * kTicksPerMillisecond, memory);
  Random random(seed);
  const Setups setups(named.task, groups, budget);
  REQUIRE(setups.domains.size() == 2);
  const GroundPlan known = named.plan(steps);
  REQUIRE(Simulator(named.task).solves(known));
  SetupDistances distances(named.task, setups, budget);
  const auto solve = [&](Search& search) { resequence(search, distances); };
  const GroundPlan plan =
      search_with(solve, named.task, known, budget, random, named.task.cost_of(known) + 1).plan.value();
  REQUIRE(Simulator(named.task).solves(plan));
  return named.task.cost_of(plan);
}

TEST_CASE("resequencing reorders jobs and hands them to others until the setups cost least") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    std::vector<int> stops{0, 1, 2, 3, 4, 5};
    Random(seed).shuffle(stops);
    stops.resize(2 + seed % 5);
    CAPTURE(stops);
    Names goal;
    for (const int stop : stops) goal.push_back("rung " + std::to_string(stop));
    const NamedTask named = posts().goal(goal).build();
    CHECK(cost_after_resequencing(named, ann_rings(stops), seed) == optimal_cost(named.task));
  }
}

TEST_CASE("resequencing keeps a job behind the one that it needs") {
  const NamedTask named = posts()
                              .action("take key", {at("ann", 2)}, {"key"}, {})
                              .action("unlock", {at("ann", 1), "key"}, {"open"}, {})
                              .goal({"open"})
                              .build();
  CHECK(cost_after_resequencing(
            named, {walk("ann", 0, 1), walk("ann", 1, 2), "take key", walk("ann", 2, 1), "unlock"}) == 5);
}

TEST_CASE("resequencing takes no way that is closed at the time") {
  const NamedTask named = posts()
                              .action("leap", {at("ann", 0), "rung 4"}, {at("ann", 4)}, {at("ann", 0)})
                              .action("sign", {at("ann", 4)}, {"signed"}, {})
                              .goal({"signed"})
                              .build();
  Names plan = ann_rings({4});
  plan.back() = "sign";
  CHECK(cost_after_resequencing(named, plan) == 5);
}

TEST_CASE("a job that leaves a setup variable with no value stays its last") {
  const NamedTask named = posts()
                              .action("sign", {at("ann", 2)}, {"signed"}, {})
                              .action("leave", {at("ann", 1)}, {"gone"}, {at("ann", 1)})
                              .goal({"signed", "gone"})
                              .build();
  CHECK(cost_after_resequencing(
            named, {walk("ann", 0, 1), walk("ann", 1, 2), "sign", walk("ann", 2, 1), "leave"}) == 5);
}

}  // namespace
}  // namespace bdpo2::fixtures
