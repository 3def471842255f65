// Searches that pause, and that split among the workers of the real graph.
#include <atomic>
#include <latch>
#include <stdexcept>

#include "fixtures/brute_force.h"
#include "optimise/runs.h"
#include "search/beam/beam.h"
#include "search/strands.h"

namespace bdpo2::fixtures {
namespace {

// Runs the subplanner once, as a job that may use all the workers.
RunOutcome run_wide(const Grounding& grounding, const Subplanner& subplanner, bool must_repeat = false) {
  std::stop_source stop;
  Settings settings = resolve_settings({});
  settings.threads = kPlainThreads;
  settings.must_repeat = must_repeat;
  const auto once = [&](Search& search) {
    if (search.budget.stopped()) return;
    const std::shared_ptr<void> at_end(nullptr, [&](void*) { stop.request_stop(); });
    subplanner(search);
  };
  const auto methods = [&](const Grounding&, Budget&) {
    return Methods{{.name = "wide", .styles = {once}, .is_systematic = true, .can_split = true}};
  };
  settings.moves = {
      {.name = "wide", .improver = whole_plan_improver, .methods = methods, .effort = {kUnlimited}}};
  return run(grounding, settings, stop.get_token()).outcome;
}

TEST_CASE("a fiber pauses, goes on on another thread, and passes on what it throws", "[threads]") {
  Fiber fiber;
  std::vector<int> steps;
  fiber.start([&] {
    steps.push_back(1);
    fiber.pause();
    steps.push_back(3);
    throw std::runtime_error("on purpose");
  });
  CHECK_FALSE(fiber.resume());
  steps.push_back(2);
  std::thread([&] {
    try {
      fiber.resume();
    } catch (const std::runtime_error&) {
      steps.push_back(4);
    }
  }).join();
  fiber.start([&] { steps.push_back(5); });
  CHECK(fiber.resume());
  CHECK(steps == std::vector{1, 2, 3, 4, 5});
}

TEST_CASE("the strands of a search run at once, and each once", "[threads]") {
  std::vector<int> done(kPlainThreads);
  run_wide(slow_errands({{}}), [&](Search& search) {
    Strands strands(search);
    for (int layer = 0; layer < 20; ++layer) {
      std::latch all_at_work(kPlainThreads);
      strands.run(kPlainThreads, [&](unsigned strand) {
        ++done[strand];
        all_at_work.arrive_and_wait();
      });
    }
  });
  CHECK(done == std::vector<int>(kPlainThreads, 20));
}

TEST_CASE("an exception in one strand calls off the others, and reaches the search", "[threads]") {
  std::atomic<int> called_off = 0;
  const RunOutcome outcome = run_wide(slow_errands({{}}), [&](Search& search) {
    Strands strands(search);
    strands.run(3, [&](unsigned strand) {
      if (strand == 1) throw std::runtime_error("on purpose");
      while (!strands.budget(strand).exhausted()) strands.budget(strand).spend(kTicksPerMillisecond);
      ++called_off;
    });
  });
  CHECK(called_off == 2);
  CHECK(outcome.faults == Names{"wide: on purpose"});
}

TEST_CASE("a split beam that drops no state finds the optimum", "[threads]") {
  unsigned most_strands = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    CAPTURE(seed);
    const Grounding grounding = random_grounding(seed);
    const Cost optimum = optimal_cost(grounding.task);
    std::optional<GroundPlan> plan;
    const auto beam = [&](Search& outer) {
      const GroundPlan long_plan(100, 0);
      Search search(outer.task, long_plan, outer.budget, outer.random, optimum + 3);
      search.indexes = outer.indexes;
      search.threads = outer.threads;
      search.threads.most = 2 + seed % 7;
      search.threads.fork = [&](unsigned count, const auto& work) {
        most_strands = std::max(most_strands, count);
        outer.threads.fork(count, work);
      };
      beam_search(search, {.successors = BeamStyle::Successors::all, .varied = seed % 2 == 1});
      plan = search.plan();
    };
    run_wide(grounding, beam, seed % 4 < 2);
    if (grounding.task.cost_of(grounding.plan) == 0) continue;
    REQUIRE(Simulator(grounding.task).solves(plan.value()));
    REQUIRE(grounding.task.cost_of(*plan) == optimum);
  }
  CHECK(most_strands == 8);
}

TEST_CASE("a beam that is too slow for its budget gives up early, unless it is given more") {
  const Grounding grounding = slow_errands(std::vector<Errand>(200));
  const bool is_granted = GENERATE(false, true);
  MemoryPool memory(kTestMemory);
  Budget budget(2 * kTicksPerMillisecond, memory);
  Random random(0);
  Search search(grounding.task, grounding.plan, budget, random);
  Ticks asked = 0;
  search.asks_for = [&](Ticks more) { return asked = more, is_granted; };
  beam_search(search, {BeamStyle::Successors::all});
  CHECK(asked > 2 * kTicksPerMillisecond);
  CHECK(search.plan().has_value() == is_granted);
  CHECK((search.wanted == 0) == is_granted);
}

}  // namespace
}  // namespace bdpo2::fixtures
