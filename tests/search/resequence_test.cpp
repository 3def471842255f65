#include "search/resequencing/resequence.h"

#include <set>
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
// On a narrow path they cannot pass each other.
enum class Path { wide, narrow };

TaskBuilder posts(Path path = Path::wide) {
  TaskBuilder builder;
  Names initial{at("ann", 0), at("bob", kPosts - 1)};
  const auto with_free = [&](const std::string& position, int post) {
    return path == Path::wide ? Names{position} : Names{position, "free " + std::to_string(post)};
  };
  for (int post = 1; post + 1 < kPosts; ++post) initial.push_back("free " + std::to_string(post));
  for (const std::string walker : {"ann", "bob"}) {
    for (int post = 0; post < kPosts; ++post) {
      for (const int next : {post - 1, post + 1}) {
        if (next < 0 || next == kPosts) continue;
        const Names needs = with_free(at(walker, post), next);
        builder.action(walk(walker, post, next), needs, with_free(at(walker, next), post), needs);
      }
      builder.action(at(walker, post) + " rings", {at(walker, post)}, {"rung " + std::to_string(post)}, {});
    }
  }
  return builder.initial(initial);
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
  const GroundPlan plan = search_with(solve, named.task, known, budget, random, named.task.cost_of(known) + 1)
                              .plan.value_or(known);
  REQUIRE(Simulator(named.task).solves(plan));
  REQUIRE(budget.expansions() > 0);  // Or a work limit would not end it.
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

TEST_CASE("a setup that only makes room for another is kept, and one that nothing needs is not") {
  const NamedTask named = posts(Path::narrow)
                              .action("ann signs", {at("ann", 3)}, {"ann signed"}, {})
                              .action("bob signs", {at("bob", 3), "ann signed"}, {"bob signed"}, {})
                              .goal({"bob signed"})
                              .build();
  const Names plan{walk("ann", 0, 1), walk("ann", 1, 2), walk("ann", 2, 3),
                   "ann signs",       walk("ann", 3, 2), walk("bob", 5, 4),
                   walk("bob", 4, 3), "bob signs",       walk("bob", 3, 4)};
  CHECK(cost_after_resequencing(named, plan) == 8);
}

TEST_CASE("jobs are handed to others on a path where walkers block each other") {
  const NamedTask named = posts(Path::narrow).goal({"rung 1", "rung 3", "rung 4"}).build();
  CHECK(cost_after_resequencing(named, ann_rings({4, 1, 3})) == optimal_cost(named.task));
}

TEST_CASE("some attempts get a second walker ready, and none keeps that unless it pays") {
  const Cost price = GENERATE(1, 10);
  const NamedTask named = posts()
                              .action("bob takes a pen", {}, {"pen"}, {}, price)
                              .action("ann signs", {at("ann", 5)}, {"signed"}, {})
                              .action("bob signs", {at("bob", 5), "pen"}, {"signed"}, {})
                              .goal({"signed"})
                              .build();
  Names plan = ann_rings({5});
  plan.back() = "ann signs";
  std::set<Cost> costs;
  for (std::uint64_t seed = 0; seed < 20; ++seed) costs.insert(cost_after_resequencing(named, plan, seed));
  CHECK(costs == (price == 1 ? std::set<Cost>{2, 6} : std::set<Cost>{6}));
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
