// What workers share. The tests tagged [threads] use plain threads, which ThreadSanitizer can follow.
#include <algorithm>
#include <atomic>
#include <thread>

#include "fixtures/catch.h"
#include "optimise/runs.h"
#include "optimise/scheduler.h"
#include "optimise/transplant.h"

namespace bdpo2::fixtures {
namespace {

constexpr unsigned kThreads = 8;

template <typename Work>
void on_threads(const Work& work) {
  std::vector<std::jthread> threads(kThreads);
  for (unsigned index = 0; index < kThreads; ++index) threads[index] = std::jthread(work, index);
}

Candidate candidate(std::uint64_t number, Word steps, double score) {
  return {0, number, {steps}, {score}, {}};
}

Discovery plan_costing(Cost cost) {
  return {{}, cost, "test", "test"};
}

bool accept(const Discovery& /*discovery*/) {
  return true;
}

TEST_CASE("windows are claimed least tried first, then by rank, avoiding those that are claimed") {
  WindowDatabase database({.steps = 8});
  Candidate tried = candidate(0, 0b1000, 0);
  tried.history.tries[0] = 1;
  for (const Candidate& window :
       {tried, candidate(1, 0b011, 1), candidate(2, 0b010, 2), candidate(3, 0b100, 3)}) {
    database.add(window);
  }
  CHECK(database.supply(0).untried == 3);
  std::vector<std::uint64_t> order;
  while (const auto claim = database.claim(0, 0)) order.push_back(claim->number);
  CHECK(order == std::vector<std::uint64_t>{1, 3, 2, 0});
}

TEST_CASE("an improvement rules out the windows that overlap it") {
  WindowDatabase database({.steps = 8});
  database.add(candidate(0, 0b0110, 0));
  database.add(candidate(1, 0b1000, 1));
  database.add_improvement({0b0011}, {});
  database.add(candidate(2, 0b0001, 0));
  CHECK(database.gains().steps == 2);
  CHECK(database.supply(0).waiting == 1);
  CHECK(database.claim(0, 0)->number == 1);
  CHECK_FALSE(database.is_new({}, {0b0010}));
  CHECK(database.is_new({}, {0b0100}));
  CHECK_FALSE(database.is_new({}, {0b0100}));
}

TEST_CASE("a full database drops its worst window") {
  WindowDatabase database({.steps = 8, .bytes = 0});
  for (int number = 0; number < 1000; ++number) database.add(candidate(number, 1, number));
  CHECK(database.supply(0).waiting == 32);
  CHECK(database.claim(0, 0)->number == 0);
}

TEST_CASE("the memo never reopens a subproblem that is solved") {
  SubproblemMemo memo(4);
  memo.store({5, 3, {}});
  CHECK(memo.find(5)->gap == 3);
  CHECK_FALSE(memo.find(9));
  memo.store({5, 0, {}});
  memo.store({5, 3, {}});
  CHECK(memo.find(5)->gap == 0);
}

TEST_CASE("a replacement is carried over to another plan only if the result is valid") {
  const Grounding grounding = slow_errands(std::vector<Errand>(2), Order::all_begun_first);
  Simulator simulator(grounding.task);
  CHECK(transplant(grounding.plan, GroundPlan{0, 1}, GroundPlan{2}, simulator) == GroundPlan{3, 2, 4});
  CHECK_FALSE(transplant(grounding.plan, GroundPlan{0, 1}, GroundPlan{5}, simulator));
  CHECK_FALSE(transplant(GroundPlan{2, 3, 4}, GroundPlan{0, 1}, GroundPlan{2}, simulator));
}

// A scheduler whose workers the test moves by hand. Its improvable windows are exactly the errands.
struct Bench {
  static Settings errand_settings(Restart restart, Names moves) {
    Options options;
    options.windowing = {"causal-basic"};
    options.restart = restart;
    options.moves = std::move(moves);
    return resolve_settings(options);
  }

  Bench(std::size_t errands, Restart restart, Names moves = {})
      : grounding(slow_errands(std::vector<Errand>(errands))),
        settings(errand_settings(restart, std::move(moves))) {}

  void complete(std::size_t worker) {
    scheduler.run(worker);
    scheduler.record(worker);
  }

  // Does jobs up to the first of this kind, which is left to be done.
  template <typename Kind>
  Kind select_next(std::size_t worker) {
    for (;; complete(worker)) {
      const Job* job = scheduler.select(worker);
      REQUIRE(job != nullptr);
      if (const auto* wanted = std::get_if<Kind>(job)) return *wanted;
    }
  }

  Grounding grounding;
  Settings settings;
  SharedState shared{grounding, true, settings, kTestMemory, accept};
  Scheduler scheduler{shared, kThreads, true};
};

TEST_CASE("a result from an older generation is tried on the current plan") {
  Bench bench(4, Restart::immediate);
  bench.select_next<WindowJob>(0);
  bench.select_next<WindowJob>(1);
  bench.complete(1);
  bench.select_next<DeorderJob>(1);
  bench.complete(1);
  CHECK(bench.shared.incumbent.cost() == 7);
  bench.complete(0);
  CHECK(bench.shared.incumbent.cost() == 6);
}

TEST_CASE("a restart stops an attempt whose steps have been replaced") {
  Bench bench(4, Restart::immediate);
  const auto doomed = bench.select_next<WindowJob>(0);
  bench.select_next<WindowJob>(1);
  bench.complete(1);
  doomed.generation->windows.add_improvement(doomed.window->steps,
                                             {{doomed.generation->window(0, doomed.window->number), {2}}, 1});
  bench.select_next<DeorderJob>(1);
  bench.complete(1);
  bool searched = false;
  for (NamedSubplanner& subplanner : bench.settings.subplanners) {
    subplanner.search = [&](auto&, auto, Budget& budget, auto&) {
      searched = !budget.stopped();
      return SearchResult{};
    };
  }
  bench.complete(0);
  CHECK_FALSE(searched);
}

TEST_CASE("improvements that are pending at a stop are merged and published") {
  Bench bench(4, Restart::delayed);
  const auto generation = bench.select_next<ExtractJob>(0).generation;
  bench.complete(0);
  for (int count = 0; count < 2; ++count) {
    const auto claim = generation->windows.claim(0, 0);
    const Window window = generation->window(0, claim->number);
    const ActionId begin = generation->plan.actions[steps_in(generation->plan, window.inside).front()];
    generation->windows.add_improvement(claim->steps, {{window, {begin + 2}}, 1});
  }
  bench.scheduler.request_stop();
  CHECK(bench.scheduler.select(0) == nullptr);
  CHECK(bench.scheduler.finish().plan->size() == 6);
}

TEST_CASE("a bound that a plan refutes is dropped") {
  FaultLog faults;
  Incumbent incumbent(std::make_shared<Discovery>(plan_costing(9)), accept, faults);
  incumbent.raise_bound(8);
  incumbent.offer(plan_costing(7));
  incumbent.publish();
  CHECK(incumbent.bound() == 0);
  CHECK_FALSE(incumbent.meets_bound());
  CHECK(faults.list().size() == 1);
}

TEST_CASE("a slow listener holds up no one, and gets the newest plan next", "[threads]") {
  FaultLog faults;
  std::atomic<int> stage = 0;
  std::vector<Cost> shown;
  Incumbent incumbent(
      nullptr,
      [&](const Discovery& discovery) {
        shown.push_back(discovery.cost);
        if (stage == 0) stage = 1;
        while (stage == 1) std::this_thread::yield();
        return true;
      },
      faults);
  incumbent.offer(plan_costing(9));
  std::thread publisher([&] { incumbent.publish(); });
  while (stage == 0) std::this_thread::yield();
  for (const Cost cost : {8, 6, 7}) {
    incumbent.offer(plan_costing(cost));
    incumbent.publish();
  }
  stage = 2;
  publisher.join();
  CHECK(shown == std::vector<Cost>{9, 6});
}

TEST_CASE("racing offers are published one at a time, each better than the last", "[threads]") {
  FaultLog faults;
  std::vector<Cost> shown;
  Incumbent incumbent(
      nullptr,
      [&](const Discovery& discovery) {
        shown.push_back(discovery.cost);
        return true;
      },
      faults);
  on_threads([&](unsigned thread) {
    for (Cost round = 2000; round > 0; --round) {
      incumbent.offer(plan_costing(round * kThreads + thread));
      incumbent.raise_bound(thread + 1);
      incumbent.publish();
    }
  });
  CHECK(std::adjacent_find(shown.begin(), shown.end(), std::less_equal<>()) == shown.end());
  CHECK(shown.back() == kThreads);
  CHECK(incumbent.meets_bound());
}

TEST_CASE("no window is claimed twice or lost", "[threads]") {
  constexpr unsigned kEach = 500;
  WindowDatabase database({.steps = 64, .subplanners = 2, .bytes = kTestMemory});
  std::vector<std::atomic<int>> claims(kThreads * kEach);
  on_threads([&](unsigned thread) {
    for (unsigned index = 0; index < kEach; ++index) {
      const Candidate window = candidate(thread * kEach + index, Word{2} << (index % 60), index);
      database.is_new({}, window.steps);
      database.add(window);
      if (index % 100 == 0) database.add_improvement({1}, {});
      const auto claim = database.claim(thread % 2, 0);
      ++claims[claim->number];
      database.supply(thread % 2);
      database.release(claim);
    }
  });
  CHECK(std::all_of(claims.begin(), claims.end(), [](const auto& count) { return count == 1; }));
  CHECK(database.gains().windows == kThreads * 5);
}

TEST_CASE("the bandit counts every pull as it is handed out", "[threads]") {
  Bandit bandit(BanditPolicy::ucb1, 4);
  std::vector<std::atomic<unsigned>> pulls(4);
  on_threads([&](unsigned) {
    for (int round = 0; round < 1000; ++round) ++pulls[bandit.pull()];
  });
  for (const auto& count : pulls) CHECK(count == kThreads * 250);
  on_threads([&](unsigned) {
    for (int round = 0; round < 1000; ++round) {
      const std::size_t arm = bandit.pull();
      ++pulls[arm];
      if (arm == 2) bandit.reward(arm);
    }
  });
  CHECK(pulls[2] > kThreads * 1000);
}

TEST_CASE("the memory pool never lends more than it has", "[threads]") {
  constexpr std::size_t kShare = std::size_t{1} << 20;
  MemoryPool pool(3 * kShare);
  std::atomic<int> holders = 0;
  std::atomic<bool> overdrawn = false;
  on_threads([&](unsigned) {
    for (int round = 0; round < 5000; ++round) {
      Budget budget(kUnlimited, pool);
      MemoryClaim claim(budget);
      if (!claim.cover(kShare)) continue;
      if (++holders > 3) overdrawn = true;
      if (round % 500 == 0) std::this_thread::sleep_for(std::chrono::microseconds(100));
      --holders;
    }
  });
  CHECK_FALSE(overdrawn);
  CHECK(pool.available() == 3 * kShare);
}

TEST_CASE("the scheduler and all its jobs reach the optimum on plain threads", "[threads]") {
  const Names moves = GENERATE(Names{}, Names{"windows", "shuffles", "fresh-starts"});
  Bench bench(60, GENERATE(Restart::delayed, Restart::immediate), moves);
  on_threads([&](unsigned worker) {
    while (bench.scheduler.select(worker) != nullptr) {
      bench.complete(worker);
      bench.shared.incumbent.publish();
      bench.scheduler.progress();
    }
  });
  const RunOutcome outcome = bench.scheduler.finish();
  CHECK(outcome.end == RunEnd::optimal);
  CHECK(outcome.plan->size() == 60);
  CAPTURE(outcome.faults);
  CHECK(outcome.faults.empty());
}

}  // namespace
}  // namespace bdpo2::fixtures
