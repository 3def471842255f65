#include "optimise/shared_search.h"

#include <atomic>
#include <latch>
#include <stdexcept>

#include "fixtures/brute_force.h"
#include "optimise/runs.h"
#include "search/beam/beam.h"

namespace bdpo2::fixtures {
namespace {

// Thread 0 leads, and the others help.
template <typename Lead>
void with_helpers(SharedSearch& shared, const Lead& lead) {
  on_threads([&](unsigned index) {
    if (index > 0) {
      shared.help();
      return;
    }
    lead();
    shared.end();
  });
}

TEST_CASE("helpers do the parts of a shared search at once, and each part once", "[threads]") {
  SharedSearch shared;
  std::vector<int> done(kPlainThreads);
  with_helpers(shared, [&] {
    for (int round = 0; round < 20; ++round) {
      std::latch all_at_work(kPlainThreads);
      shared.run_each(kPlainThreads, [&](unsigned part) {
        ++done[part];
        all_at_work.arrive_and_wait();
      });
    }
  });
  CHECK(done == std::vector<int>(kPlainThreads, 20));
}

TEST_CASE("a shared search needs no helper, and a part's exception reaches its own worker") {
  SharedSearch shared;
  int done = 0;
  const auto fail_once = [&](unsigned part) {
    ++done;
    if (part == 1) throw std::runtime_error("on purpose");
  };
  CHECK_THROWS_WITH(shared.run_each(3, fail_once), "on purpose");
  shared.run_each(3, [&](unsigned /*part*/) { ++done; });
  CHECK(done == 6);
}

TEST_CASE("a shared beam that drops no state finds the optimum", "[threads]") {
  unsigned most_parts = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    const GroundTask task = random_task_of_any_kind(seed).task;
    const Cost optimum = optimal_cost(task);
    MemoryPool memory(16 * kTestMemory);
    Budget budget(kUnlimited, memory);
    Random random(seed);
    const GroundPlan long_plan(100, 0);
    Search search(task, long_plan, budget, random, optimum + 3);
    const auto parts = static_cast<unsigned>(2 + seed % 7);
    SharedSearch shared;
    search.crew = {parts, [&](unsigned count, const SharedSearch::Work& work) {
                     most_parts = std::max(most_parts, count);
                     shared.run_each(count, work);
                   }};
    const BeamStyle style{.successors = BeamStyle::Successors::all, .varied = seed % 2 == 1};
    with_helpers(shared, [&] { beam_search(search, style); });
    REQUIRE(Simulator(task).solves(search.plan().value()));
    REQUIRE(task.cost_of(*search.plan()) == optimum);
  }
  CHECK(most_parts == 8);
}

TEST_CASE("a beam that is too slow for its budget gives up early, unless it may overrun") {
  const Grounding grounding = slow_errands(std::vector<Errand>(200));
  const auto search_with = [&](Ticks overrun, const auto& check) {
    MemoryPool memory(kTestMemory);
    Budget budget(2 * kTicksPerMillisecond, memory);
    Random random(0);
    Search search(grounding.task, grounding.plan, budget, random);
    search.may_overrun_to = overrun;
    beam_search(search, {BeamStyle::Successors::all});
    check(search);
  };
  search_with(kTicksPerMillisecond, [](const Search& search) {
    CHECK(search.wanted > 2 * kTicksPerMillisecond);
    CHECK_FALSE(search.plan());
    CHECK(search.may_overrun_to == kTicksPerMillisecond);
  });
  search_with(kUnlimited, [](const Search& search) {
    CHECK(search.wanted == 0);
    CHECK(search.plan());
    CHECK(search.may_overrun_to == 0);
  });
}

}  // namespace
}  // namespace bdpo2::fixtures
