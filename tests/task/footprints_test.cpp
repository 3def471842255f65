#include "task/footprints.h"

#include <algorithm>
#include <numeric>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/task_builder.h"
#include "support/random.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

using fixtures::NamedTask;
using fixtures::TaskBuilder;

std::vector<Fact> list(std::span<const Fact> facts) {
  return {facts.begin(), facts.end()};
}

bool valid_by_footprints(const Footprints& footprints, State state, std::span<const Step> order) {
  for (const Step step : order) {
    if (!holds(state, footprints.preconditions[step])) return false;
    for (const Fact fact : footprints.deletes[step]) clear_bit(state, fact);
    for (const Fact fact : footprints.adds[step]) set_bit(state, fact);
  }
  return holds(state, footprints.goal);
}

}  // namespace

TEST_CASE("a footprint guards against an idle effect only if it deletes something") {
  const NamedTask named = TaskBuilder()
                              .initial({"fires", "kept"})
                              .goal({"made"})
                              .action("act", {}, {}, {})
                              .when({"fires"}, {"made"}, {})
                              .when({"harmless"}, {"extra"}, {})
                              .when({"harmful"}, {}, {"kept"})
                              .build();
  const Footprints footprints = footprints_of(named.task, named.plan({"act"}));
  CHECK(list(footprints.preconditions[0]) == named.facts({"fires", "!harmful"}));
  CHECK(list(footprints.adds[0]) == named.facts({"made"}));
  CHECK(footprints.deletes[0].empty());
}

TEST_CASE("a footprint replaces recursive derived facts by the basic facts that settle them") {
  const NamedTask named = TaskBuilder()
                              .initial({"wire"})
                              .goal({"left"})
                              .axiom("left", {"right", "wire"})
                              .axiom("right", {"left", "wire"})
                              .axiom("right", {"power"})
                              .action("switch on", {"!left"}, {"power"}, {})
                              .build();
  const Footprints footprints = footprints_of(named.task, named.plan({"switch on"}));
  CHECK(list(footprints.preconditions[0]) == named.facts({"!power"}));
  CHECK(footprints.goal == named.facts({"power", "wire"}));
}

TEST_CASE("regression keeps what the steps need and do not supply") {
  const NamedTask named = TaskBuilder()
                              .initial({"a", "fuel", "other"})
                              .goal({"c", "other"})
                              .action("ab", {"a"}, {"b"}, {"a"}, 2)
                              .action("bc", {"b", "fuel"}, {"c"}, {"b"}, 3)
                              .build();
  const Footprints footprints = footprints_of(named.task, named.plan({"ab", "bc"}));
  State needed(named.task.state_words());
  for (const Fact fact : footprints.goal) set_bit(needed, fact);
  const auto needed_before = [&](Step step) {
    regress(needed, footprints, step);
    std::vector<Fact> facts;
    for_each_bit(needed, [&](Fact fact) { facts.push_back(fact); });
    return facts;
  };
  CHECK(needed_before(1) == named.facts({"b", "fuel", "other"}));
  CHECK(needed_before(0) == named.facts({"a", "fuel", "other"}));
  CHECK(fixtures::optimal_cost(named.task) == 5);
}

TEST_CASE("any selection and order of steps that is valid by footprints is valid") {
  std::size_t accepted = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    INFO("seed " << seed);
    const auto [task, plan] = fixtures::random_task(seed, fixtures::kAdlShape);
    const Footprints footprints = footprints_of(task, plan);
    std::vector<Step> order(plan.size());
    std::iota(order.begin(), order.end(), 0);
    REQUIRE(valid_by_footprints(footprints, task.initial, order));

    Random random(seed);
    Simulator simulator(task);
    for (int attempt = 0; attempt < 100; ++attempt) {
      std::vector<Step> changed = order;
      const Step moved = random.pick(changed);
      changed.erase(std::find(changed.begin(), changed.end(), moved));
      if (random.chance(0.9)) changed.insert(changed.begin() + random.below(changed.size() + 1), moved);
      if (!valid_by_footprints(footprints, task.initial, changed)) continue;
      order = changed;
      GroundPlan reordered;
      for (const Step step : order) reordered.push_back(plan[step]);
      if (!simulator.solves(reordered)) FAIL("the reordered plan is invalid");
      ++accepted;
    }
  }
  CHECK(accepted > 5000);
}

}  // namespace bdpo2
