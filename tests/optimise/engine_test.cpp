// The engine's stages, driven by hand or by plain threads.
#include "optimise/engine.h"

#include <array>
#include <atomic>
#include <barrier>
#include <map>
#include <numeric>

#include "fixtures/brute_force.h"
#include "optimise/move_tables.h"
#include "optimise/runs.h"

namespace bdpo2::fixtures {
namespace {

struct Bench {
  Bench(Grounding given, Settings chosen) : grounding(std::move(given)), settings(std::move(chosen)) {}

  Worker& worker(std::size_t index) { return engine.workers()[index]; }

  bool begin(std::size_t index) {
    if (!engine.select(worker(index))) return false;
    engine.cut(worker(index));
    return true;
  }

  // Begins attempts until one has a window.
  void claim(std::size_t index) {
    while (begin(index) && !worker(index).attempt->is_claimed) complete(index);
  }

  void complete(std::size_t index) {
    Worker& one = worker(index);
    engine.solve(one);
    engine.store(one);
    if (engine.is_merge_due(one)) {
      engine.merge(one);
      engine.restart(one);
    }
    engine.publish();
    engine.learn(one);
  }

  Grounding grounding;
  Settings settings;
  Discovery shown;
  Engine engine{grounding, true, settings, kPlainThreads, kTestMemory, [this](const Discovery& discovery) {
                  shown = discovery;
                  return true;
                }};
};

// The paper's move alone. Its improvable windows are exactly the errands.
Settings errand_settings(Restart restart, const Subplanner& subplanner = ibcs) {
  Options options;
  options.windowing = {"causal-basic"};
  options.restart = restart;
  Settings settings = with_subplanners(options, {{"test", subplanner}});
  settings.moves.resize(1);
  return settings;
}

Grounding errands(std::size_t count) {
  return slow_errands(std::vector<Errand>(count));
}

// One move on the whole plan.
Settings whole_plan_settings(const Subplanner& subplanner, Accept accept) {
  Settings settings = resolve_settings({});
  settings.moves = {{.name = "test", .methods = {}, .effort = {kUnlimited}, .accept = accept}};
  set_subplanners(settings.moves.front(), {{"test", subplanner}}, Scope::uncompiled);
  return settings;
}

TEST_CASE("a saving from an older snapshot lands in the newer one") {
  Bench bench(errands(4), errand_settings(Restart::immediate));
  bench.claim(0);
  bench.claim(1);
  bench.complete(1);
  CHECK(bench.shown.cost == 7);
  bench.complete(0);
  CHECK(bench.shown.cost == 6);
  const RunOutcome outcome = bench.engine.finish();
  CHECK(outcome.progress.restarts == 2);
  CHECK(outcome.edits.landed == 2);
  CHECK(outcome.edits.rebased == 1);
  CHECK(outcome.edits.lost + outcome.edits.overtaken == 0);
}

TEST_CASE("savings that wait at a stop are merged and published") {
  Settings settings = errand_settings(Restart::delayed);
  settings.restart.merges_at_once = false;
  Bench bench(errands(8), settings);
  for (const std::size_t index : {0, 1}) {
    bench.claim(index);
    bench.complete(index);
  }
  CHECK(bench.shown.plan.empty());
  CHECK(bench.engine.finish().plan->size() == 14);
}

TEST_CASE("savings that are made at once on different steps all reach the plan", "[threads]") {
  std::barrier all_searching(kPlainThreads);
  Bench bench(errands(kPlainThreads), errand_settings(Restart::immediate, [&](Search& search) {
                ibcs(search);
                all_searching.arrive_and_wait();
              }));
  for (unsigned index = 0; index < kPlainThreads; ++index) bench.claim(index);
  on_threads([&](unsigned index) { bench.complete(index); });
  const RunOutcome outcome = bench.engine.finish();
  CHECK(outcome.plan->size() == kPlainThreads);
  CHECK(outcome.edits.landed == kPlainThreads);
}

TEST_CASE("edits of equal cost from an old snapshot undo no saving", "[threads]") {
  std::atomic<ActionId> turn = 0;
  // Every second worker does one errand the quick way. The others only move the first errand to the end.
  const auto edit = [&](Search& search) {
    const ActionId errand = turn++;
    GroundPlan plan(search.known.begin(), search.known.end());
    if (errand % 2 == 0) {
      std::rotate(plan.begin(), plan.begin() + 2, plan.end());
    } else {
      std::erase(plan, 3 * errand);
      std::replace(plan.begin(), plan.end(), 3 * errand + 1, 3 * errand + 2);
    }
    search.report(plan);
  };
  for (int round = 0; round < 20; ++round) {
    turn = 0;
    Bench bench(errands(kPlainThreads), whole_plan_settings(edit, Accept::equal));
    for (unsigned index = 0; index < kPlainThreads; ++index) bench.claim(index);
    on_threads([&](unsigned index) { bench.complete(index); });
    const RunOutcome outcome = bench.engine.finish();
    REQUIRE(outcome.plan->size() == kPlainThreads * 3 / 2);
    REQUIRE(outcome.edits.landed == kPlainThreads / 2);
  }
}

TEST_CASE("a long search shows its plans as it goes, and stops when others have replaced its window") {
  const GroundPlan one_quick{2, 3, 4, 6, 7};
  const GroundPlan all_quick{2, 5, 8};
  std::function<void(Search&)> script;
  Bench bench(errands(3), whole_plan_settings([&](Search& search) { script(search); }, Accept::cheaper));
  const auto pass_time = [](Search& search) {
    search.budget.spend(100 * kTicksPerMillisecond);
    return !search.budget.exhausted();
  };
  bench.claim(0);
  bench.claim(1);
  bench.claim(2);
  script = [&](Search& search) {
    search.report(one_quick);
    CHECK(pass_time(search));
    CHECK(bench.shown.cost == 5);
  };
  bench.complete(0);
  script = [&](Search& search) {
    CHECK(search.bound() == 6);
    CHECK(pass_time(search));
    CHECK(search.bound() == 5);
    search.report(all_quick);
  };
  bench.complete(1);
  script = [&](Search& search) { CHECK_FALSE(pass_time(search)); };
  bench.complete(2);
  const RunOutcome outcome = bench.engine.finish();
  CHECK(outcome.plan == all_quick);
  CHECK(outcome.subplanners.at("test").attempts == 3);
}

TEST_CASE("a systematic search does not run twice at once") {
  Options options;
  options.moves = {"lama"};
  Settings settings = resolve_settings(options);
  settings.moves.resize(1);
  Bench bench(errands(3), settings);
  bench.begin(0);
  bench.begin(1);
  CHECK(bench.worker(0).attempt->is_claimed);
  CHECK_FALSE(bench.worker(1).attempt->is_claimed);
}

TEST_CASE("each of two races waits for its results, and the other workers make another move") {
  Settings settings = whole_plan_settings(give_up, Accept::cheaper);
  settings.moves.front().effort = {kTicksPerMillisecond};
  MoveKind race = settings.moves.front();
  race.share = 100;
  race.policy = BanditPolicy::race;
  set_subplanners(race, {{"one", give_up}, {"other", give_up}}, Scope::uncompiled);
  for (const std::string_view name : {"first", "second"}) settings.moves.emplace_back(race).name = name;

  Bench bench(errands(3), settings);
  std::map<std::string_view, int> running;
  for (std::size_t worker = 0; worker < kPlainThreads; ++worker) {
    REQUIRE(bench.begin(worker));
    ++running[bench.worker(worker).attempt->move->kind.name];
  }
  CHECK(running["first"] == 2);
  CHECK(running["second"] == 2);
}

TEST_CASE("a fresh plan that is no better is improved beside the leader, and takes over once it is") {
  const Grounding given = errands(6);
  GroundPlan fresh = given.plan;
  std::rotate(fresh.begin(), fresh.begin() + 2, fresh.end());
  const auto start_afresh = [&](Search& search) {
    search.budget.spend(kTicksPerSecond);
    search.report(fresh);
  };
  Bench bench(given, whole_plan_settings(start_afresh, Accept::any));
  bench.claim(0);
  bench.complete(0);
  CHECK(bench.shown.plan.empty());
  for (int turn = 0; turn < 100 && bench.shown.plan.empty(); ++turn) {
    bench.claim(0);
    CHECK(bench.worker(0).attempt->is_descent());
    bench.complete(0);
  }
  CHECK(bench.shown.subplanner == "test");
  CHECK(bench.shown.cost < 12);
}

TEST_CASE("of two moves that plan anew, the one with the cheaper plans gets more time before it has saved") {
  Grounding given = errands(6);
  const GroundPlan slow = given.plan;
  GroundPlan less_slow(slow.begin() + 1, slow.end());
  less_slow.front() = slow.front() + 2;
  given.plan.clear();
  for (std::size_t step = 0; step < slow.size(); step += 2) given.plan.push_back(slow[step] + 2);

  Settings settings = resolve_settings({});
  settings.moves.clear();
  std::array<int, 2> attempts{};
  for (const std::size_t index : {0, 1}) {
    const auto plan_anew = [&, index](Search& search) {
      ++attempts.at(index);
      search.budget.spend(kTicksPerMillisecond);
      search.report(index == 0 ? slow : less_slow);
    };
    MoveKind& kind = settings.moves.emplace_back(whole_plan_settings(plan_anew, Accept::any).moves.front());
    kind.policy = BanditPolicy::race;
    kind.effort = {.first = kTicksPerMillisecond, .growth = 0.01};
  }
  Bench bench(given, settings);
  for (int turn = 0; turn < 200 && bench.begin(0); ++turn) bench.complete(0);
  CHECK(bench.shown.plan.empty());
  CHECK(attempts[0] > 10);
  CHECK(attempts[1] > 2 * attempts[0]);
}

TEST_CASE("a further plan is shown to the first search of the whole plan, and is a challenger") {
  Grounding given = errands(2);
  given.other_plans = {{3, 4, 0, 1}};
  std::vector<GroundPlan> shown;
  const auto look = [&](Search& search) {
    for (const auto peer : search.peers) shown.emplace_back(peer.begin(), peer.end());
  };
  Settings settings = whole_plan_settings(look, Accept::cheaper);
  settings.moves.front().draws_on_peers = true;
  settings.moves.front().effort.growth = 1;
  Bench crossing(given, settings);
  crossing.claim(0);
  crossing.complete(0);
  CHECK(shown == given.other_plans);

  Bench challenged(given, whole_plan_settings(give_up, Accept::any));
  challenged.claim(0);
  CHECK(challenged.worker(0).attempt->base->plan() == given.other_plans[0]);
}

TEST_CASE("a round that has run out of patience says so, even if a saving lands afterwards") {
  Settings settings =
      errand_settings(Restart::immediate, [](Search& search) { search.budget.spend(kTicksPerSecond); });
  settings.patience = 100 * kTicksPerMillisecond;
  Bench bench(errands(4), settings);
  bench.claim(0);
  bench.claim(1);
  bench.complete(0);
  REQUIRE_FALSE(bench.begin(0));
  Worker& late = bench.worker(1);
  const GroundPlan quick{late.attempt->problem.actions.front() + 2};
  late.attempt->solution = quick;
  bench.engine.store(late);
  const RunOutcome outcome = bench.engine.finish();
  CHECK(outcome.plan->size() == 7);
  CHECK(outcome.end == RunEnd::exhausted);
}

TEST_CASE("each kind of move makes valid plans, true bounds and some savings") {
  for (const MoveKind& kind : standard_moves()) {
    if (kind.name == "routes" || kind.name == "resequence") continue;  // They need mutex groups.
    CAPTURE(std::string(kind.name));
    int savings = 0;
    for (std::uint64_t seed = 0; seed < 24; ++seed) {
      CAPTURE(seed);
      const Grounding grounding = random_grounding(seed);
      Settings settings = resolve_settings({});
      settings.moves = {kind};
      settings.work_limit = 1000 * kPlainThreads;
      if (kind.name == "learning") {
        // A lesson takes half the effort, however small the task.
        settings.moves.front().effort = {kTicksPerMillisecond};
        settings.work_limit = 1'000'000;
      }
      Bench bench(grounding, settings);
      if (bench.begin(0)) bench.complete(0);
      const RunOutcome outcome = bench.engine.finish();
      REQUIRE(outcome.faults.empty());
      REQUIRE(outcome.progress.lower_bound <= optimal_cost(grounding.task));
      REQUIRE(Simulator(grounding.task).solves(*outcome.plan));
      savings += outcome.plan != grounding.plan ? 1 : 0;
    }
    CHECK(savings >= 6);
  }
}

TEST_CASE("all stages and moves reach the optimum on plain threads", "[threads]") {
  Options options;
  options.moves = GENERATE(Names{"bdpo2"}, Names{"windows", "fresh-starts", "pngs", "astar"});
  options.restart = GENERATE(Restart::delayed, Restart::immediate);
  Bench bench(errands(60), resolve_settings(options));
  on_threads([&](unsigned index) {
    while (bench.begin(index)) {
      bench.complete(index);
      bench.engine.progress();
    }
  });
  const RunOutcome outcome = bench.engine.finish();
  CHECK(outcome.end == RunEnd::optimal);
  CHECK(outcome.plan->size() == 60);
  CHECK(outcome.edits.landed > 0);
  CAPTURE(outcome.faults);
  CHECK(outcome.faults.empty());
}

}  // namespace
}  // namespace bdpo2::fixtures
