// Whole runs on the real flow graph.
#include <atomic>
#include <chrono>
#include <mutex>
#include <set>
#include <thread>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/sampling.h"
#include "optimise/runs.h"
#include "task/simulator.h"

namespace bdpo2::fixtures {
namespace {

using namespace std::chrono_literals;

TEST_CASE("a run on a small task ends with the true optimum and says so") {
  Options options = small_run();
  options.threads = GENERATE(1, 4);
  options.moves = GENERATE(Names{}, Names{"bdpo2"});
  for (std::uint64_t seed = 0; seed < fixtures::sampled(160); ++seed) {
    CAPTURE(seed, options.threads);
    const Grounding grounding = random_grounding(seed);
    const Run result = run(grounding, resolve_settings(options));
    check_plans(grounding, result);
    const Cost optimum = optimal_cost(grounding.task);
    CAPTURE(result.outcome.faults);
    REQUIRE(result.outcome.faults.empty());
    REQUIRE(result.outcome.end == RunEnd::optimal);
    REQUIRE(grounding.task.cost_of(*result.outcome.plan) == optimum);
    REQUIRE(result.outcome.progress.lower_bound == optimum);
  }
}

TEST_CASE("a run that is cut short claims no more than it has proved") {
  const bool searches = GENERATE(true, false);
  std::size_t open = 0;
  for (std::uint64_t seed = 0; seed < fixtures::sampled(160); ++seed) {
    CAPTURE(seed);
    const Grounding grounding = random_grounding(seed);
    Options options = small_run();
    options.work_limit = searches ? seed % 13 : 100;
    if (!searches) options.moves = {"bdpo2"};
    Settings settings = resolve_settings(options);
    if (!searches) set_subplanners(settings.moves.front(), {{"idle", give_up}});
    const RunOutcome outcome = run(grounding, settings).outcome;
    const Cost optimum = optimal_cost(grounding.task);
    REQUIRE(outcome.progress.lower_bound <= optimum);
    if (grounding.task.cost_of(*outcome.plan) == optimum) continue;
    REQUIRE(outcome.end == RunEnd::work_limit);
    ++open;
  }
  CHECK(open > fixtures::sampled(10));
}

TEST_CASE("nothing is proved from an incomplete grounding") {
  Grounding grounding = slow_errands(std::vector<Errand>(3));
  grounding.complete = false;
  const RunOutcome outcome = run(grounding, resolve_settings(small_run())).outcome;
  CHECK(outcome.plan->size() == 3);
  CHECK(outcome.end == RunEnd::exhausted);
  CHECK(outcome.progress.lower_bound == 0);
}

TEST_CASE("without a plan, a run finds one and goes on to the optimum") {
  Options options = small_run();
  options.threads = 3;
  for (std::uint64_t seed = 0; seed < 32; ++seed) {
    CAPTURE(seed);
    const Grounding grounding = grounding_of(random_grounding(seed).task, {});
    const Run result = run(grounding, resolve_settings(options), {}, false);
    REQUIRE(result.outcome.end == RunEnd::optimal);
    REQUIRE(Simulator(grounding.task).solves(result.published.back().plan));
    REQUIRE(result.published.back().cost == optimal_cost(grounding.task));
  }
}

// Returns once the search has been told to stop.
void hang(Search& search) {
  for (int naps = 0; naps < 60'000 && !search.budget.exhausted(); ++naps) {
    std::this_thread::sleep_for(1ms);
    search.budget.renew(kUnlimited);
    search.budget.spend(kTicksPerMillisecond);
  }
}

Settings with_first_planner(unsigned threads, const Subplanner& planner) {
  Options options = small_run();
  options.threads = threads;
  Settings settings = resolve_settings(options);
  set_subplanners(settings.first_plans.front(), {{"first", planner}}, Scope::uncompiled);
  settings.first_plans = std::vector(threads, settings.first_plans.front());
  return settings;
}

TEST_CASE("without a plan, the first that a worker finds ends the other searches and is improved") {
  const Grounding grounding = slow_errands(std::vector<Errand>(3));
  std::atomic<int> calls = 0;
  std::atomic<int> stopped = 0;
  const Settings settings = with_first_planner(4, [&](Search& search) {
    if (++calls == 4) return search.report(grounding.plan);
    hang(search);
    stopped += search.budget.stopped() ? 1 : 0;
  });
  const Run result = run(grounding_of(grounding.task, {}), settings, {}, false);
  CHECK(result.outcome.end == RunEnd::optimal);
  CHECK(result.published.back().cost == 3);
  CHECK(result.outcome.subplanners.at("first").improved == 1);
  CHECK(stopped == calls - 1);
}

TEST_CASE("without a plan, beams get their turn while the other searches get nowhere") {
  Options options = small_run();
  options.threads = GENERATE(1, 2);
  Settings settings = resolve_settings(options);
  const auto futile = [](Search& search) {
    while (!search.budget.exhausted()) search.budget.spend(kTicksPerMillisecond);
  };
  const auto beams = std::ranges::find(settings.first_plans, false, &Move::starts_at_once);
  REQUIRE(beams != settings.first_plans.end());
  settings.first_plans.erase(beams + 1, settings.first_plans.end());
  for (Move& kind : std::span(settings.first_plans).first(settings.first_plans.size() - 1)) {
    set_subplanners(kind, {{"lama", futile}}, Scope::uncompiled);
  }
  const Run result = run(grounding_of(slow_errands(std::vector<Errand>(3)).task, {}), settings, {}, false);
  CHECK(result.published.at(0).subplanner == "beam");
  CHECK(result.outcome.end == RunEnd::optimal);
}

TEST_CASE("without a plan, a task is unsolvable only by a proof on all its actions") {
  Grounding grounding = grounding_of(slow_errands({{}}).task, {});
  const auto end_after = [&](const std::optional<GroundPlan>& plan, bool proves) {
    Settings settings = with_first_planner(4, [&](Search& search) {
      if (plan) search.report(*plan);
      if (proves) search.prove(kMaxCost + 1);
    });
    settings.work_limit = 100;
    const RunOutcome outcome = run(grounding, settings, {}, false).outcome;
    CHECK_FALSE(outcome.plan);
    return outcome.end;
  };
  CHECK(end_after(std::nullopt, true) == RunEnd::unsolvable);
  CHECK(end_after(std::nullopt, false) == RunEnd::work_limit);
  CHECK(end_after(GroundPlan{0}, true) == RunEnd::work_limit);
  grounding.complete = false;
  CHECK(end_after(std::nullopt, true) == RunEnd::exhausted);
}

TEST_CASE("all moves reach the optimum together", "[threads]") {
  Options options;
  options.threads = kPlainThreads;
  options.moves = GENERATE(Names{}, Names{"bdpo2"}, Names{"windows", "fresh-starts", "pngs", "astar"});
  options.restart = GENERATE(Restart::delayed, Restart::immediate);
  const RunOutcome outcome = run(slow_errands(std::vector<Errand>(60)), resolve_settings(options)).outcome;
  CHECK(outcome.end == RunEnd::optimal);
  CHECK(outcome.plan->size() == 60);
  CHECK(outcome.edits.landed > 0);
  CAPTURE(outcome.faults);
  CHECK(outcome.faults.empty());
}

TEST_CASE("of two plans of equal cost the shorter is shown, also when the cost is proved optimal") {
  const NamedTask named = TaskBuilder()
                              .initial({"a"})
                              .goal({"done"})
                              .action("ab", {"a"}, {"b"}, {"a"}, 0)
                              .action("ba", {"b"}, {"a"}, {"b"}, 0)
                              .action("bc", {"b"}, {"c"}, {"b"}, 0)
                              .action("ac", {"a"}, {"c"}, {"a"}, 0)
                              .action("work", {"c"}, {"done"}, {}, GENERATE(0, 5))
                              .build();
  const Grounding grounding = grounding_of(named.task, named.plan({"ab", "ba", "ab", "bc", "work"}));
  const Run result = run(grounding, resolve_settings(small_run()));
  check_plans(grounding, result);
  CHECK(result.outcome.end == RunEnd::optimal);
  CHECK(result.outcome.plan == named.plan({"ac", "work"}));
}

TEST_CASE("an empty plan is optimal") {
  const NamedTask named = TaskBuilder().initial({"a"}).goal({"a"}).action("spoil", {}, {}, {"a"}).build();
  const RunOutcome outcome = run(grounding_of(named.task, {}), resolve_settings(small_run())).outcome;
  CHECK(outcome.end == RunEnd::optimal);
  CHECK(outcome.plan == GroundPlan{});
}

TEST_CASE("the lower bound is found even if no subplanner finds anything") {
  Options options = small_run();
  options.windowing = {"causal-basic"};
  options.work_limit = 100;
  const Settings settings = with_subplanners(
      options, {{"busy", [](Search& search) { search.budget.spend(search.budget.left()); }}});
  const RunOutcome outcome = run(slow_errands(std::vector<Errand>(5)), settings).outcome;
  CHECK(outcome.end == RunEnd::work_limit);
  CHECK(outcome.progress.lower_bound == 5);
}

TEST_CASE("with a seed and a work limit in place of time, a run repeats exactly", "[threads]") {
  const unsigned threads = GENERATE(1U, 5U);
  const RandomTask given = random_task(3, {.atoms = 40, .actions = 120, .plan_length = 80});
  const Grounding grounding = grounding_of(given.task, given.plan);
  const bool is_default = GENERATE(false, true);
  const auto trace = [&](std::uint64_t seed) {
    Options options = small_run();
    if (!is_default) options.windowing = {"random"};
    options.work_limit = is_default ? 30'000 : 300;
    options.seed = seed;
    options.threads = threads;
    options.time_limit.reset();
    const Run result = run(grounding, resolve_settings(options));
    std::vector<GroundPlan> plans;
    for (const Discovery& discovery : result.published) plans.push_back(discovery.plan);
    return std::tuple(plans, result.outcome.progress.attempts, result.outcome.progress.expansions);
  };
  CHECK(trace(1) == trace(1));
  CHECK(trace(1) != trace(2));
}

TEST_CASE("a plan that the listener rejects is a fault, and the last good one stands") {
  const Grounding grounding = slow_errands(std::vector<Errand>(4));
  Options options = small_run();
  options.windowing = {"causal-basic"};
  options.work_limit = 500;
  const RunListener listener{[](const Discovery& discovery) { return discovery.cost > 5; }, {}};
  const RunOutcome outcome = run_with(grounding, resolve_settings(options), listener);
  CHECK(grounding.task.cost_of(*outcome.plan) == 6);
  CHECK(outcome.end == RunEnd::work_limit);
  CHECK_THAT(outcome.faults.at(0), ContainsSubstring("rejected"));
}

TEST_CASE("without memory every attempt gives up, and proves nothing") {
  const Grounding grounding = slow_errands(std::vector<Errand>(4));
  Options options = small_run();
  options.work_limit = 300;
  const RunOutcome outcome =
      run_with(grounding, resolve_settings(options), {[](auto&) { return true; }, {}}, 0);
  CHECK(outcome.end == RunEnd::work_limit);
  CHECK(outcome.progress.attempts > 0);
  CAPTURE(outcome.faults);
  CHECK(outcome.faults.empty());
}

TEST_CASE("two runs at once each have exactly their threads, and a stop ends both") {
  constexpr unsigned kThreads = 12;
  std::stop_source stop;
  std::mutex mutex;
  std::set<std::thread::id> threads;
  std::atomic<unsigned> waiting = 0;
  const auto patience = std::chrono::steady_clock::now() + 60s;
  Options options;
  options.threads = kThreads;
  options.moves = {"bdpo2"};
  const auto wait = [&](Search& search) {
    {
      const std::lock_guard lock(mutex);
      threads.insert(std::this_thread::get_id());
    }
    if (++waiting == 2 * kThreads) stop.request_stop();
    while (!search.budget.stopped()) {
      std::this_thread::sleep_for(1ms);
      if (std::chrono::steady_clock::now() > patience) stop.request_stop();
    }
    --waiting;
  };
  const Settings settings = with_subplanners(options, {{"wait", wait}});
  const Grounding grounding = slow_errands(std::vector<Errand>(3));
  RunOutcome other;
  std::thread second([&] { other = run(grounding, settings, stop.get_token()).outcome; });
  const RunOutcome outcome = run(grounding, settings, stop.get_token()).outcome;
  second.join();
  CHECK(threads.size() == 2 * kThreads);
  CHECK(outcome.workers.size() == kThreads);
  CHECK((outcome.end == RunEnd::stopped && other.end == RunEnd::stopped));
}

}  // namespace
}  // namespace bdpo2::fixtures
