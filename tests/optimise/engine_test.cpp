// The engine, with its slices run by hand.
#include <array>
#include <map>
#include <set>

#include "fixtures/brute_force.h"
#include "improvers/move_tables.h"
#include "optimise/bench.h"

namespace bdpo2::fixtures {
namespace {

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
  settings.moves = {{.name = "test",
                     .improver = accept == Accept::any ? fresh_starts_improver : whole_plan_improver,
                     .methods = {},
                     .effort = {kTicksPerSecond},
                     .accept = accept}};
  set_subplanners(settings.moves.front(), {{"test", subplanner}}, Scope::uncompiled);
  return settings;
}

// Ends a slice, and returns whether the search may go on.
bool pass_time(Search& search) {
  search.budget.renew(kUnlimited);
  search.budget.spend(kSliceTicks);
  return !search.budget.exhausted();
}

TEST_CASE("savings that are made at once on different steps all reach the plan, the later ones rebased") {
  Bench bench(errands(kPlainThreads), errand_settings(Restart::immediate));
  bench.run_until([&] { return !bench.shown.empty() && bench.shown.back().cost == kPlainThreads; });
  const RunOutcome outcome = bench.finish();
  CHECK(outcome.plan->size() == kPlainThreads);
  CHECK(outcome.edits.landed == kPlainThreads);
  CHECK(outcome.edits.rebased > 0);
  CHECK(outcome.edits.lost == 0);
}

TEST_CASE("savings that wait at a stop are merged and published") {
  int calls = 0;
  Settings settings = errand_settings(Restart::delayed, [&](Search& search) { ibcs(search), ++calls; });
  settings.restart.merges_at_once = false;
  Bench bench(errands(8), settings, 1);
  bench.run_until([&] { return calls == 2; });
  CHECK(bench.shown.empty());
  CHECK(bench.finish().plan->size() == 14);
}

TEST_CASE("while Merge is busy the searches go on, and the next Merge takes all that wait") {
  Bench bench(errands(40), errand_settings(Restart::immediate));
  const auto is_merge = [](const SlicePtr& slice) { return slice->node == Slice::Node::merge; };
  bench.run_until([&] { return std::ranges::any_of(bench.ready, is_merge); });
  for (int count = 0; count < 12; ++count)
    bench.run(std::ranges::find_if_not(bench.ready, is_merge) - bench.ready.begin());
  REQUIRE(std::ranges::count_if(bench.ready, is_merge) == 1);
  for (int count = 0; count < 2; ++count)
    bench.run(std::ranges::find_if(bench.ready, is_merge) - bench.ready.begin());
  CHECK(bench.engine.outcome().edits.landed >= 10);
}

TEST_CASE("edits of equal cost from an old snapshot undo no saving") {
  const std::uint64_t seed = GENERATE(range(0, 20));
  ActionId turn = 0;
  // Every second search does one errand the quick way. The others only move the first errand to the end.
  const auto edit = [&](Search& search) {
    const ActionId errand = turn++;
    if (errand >= kPlainThreads) return;
    GroundPlan plan(search.known.begin(), search.known.end());
    if (errand % 2 == 0) {
      std::rotate(plan.begin(), plan.begin() + 2, plan.end());
    } else {
      std::erase(plan, 3 * errand);
      std::replace(plan.begin(), plan.end(), 3 * errand + 1, 3 * errand + 2);
    }
    search.report(plan);
  };
  Bench bench(errands(kPlainThreads), whole_plan_settings(edit, Accept::equal));
  for (Random random(seed); turn < 10 * kPlainThreads;) bench.run(random.below(bench.ready.size()));
  const RunOutcome outcome = bench.finish();
  CHECK(outcome.plan->size() == kPlainThreads * 3 / 2);
  CHECK(outcome.edits.landed == kPlainThreads / 2);
}

TEST_CASE("a long search shows its plans as it goes, and stops when others have replaced its window") {
  const GroundPlan one_quick{2, 3, 4, 6, 7};
  const GroundPlan all_quick{2, 5, 8};
  int calls = 0;
  std::set<Cost> bounds_heard;
  bool third_has_ended = false;
  const auto script = [&](Search& search) {
    const int call = ++calls;
    if (call == 1) search.report(one_quick);
    if (call > 3) return;
    while (pass_time(search)) {
      if (call != 2) continue;
      bounds_heard.insert(search.bound());
      if (search.bound() == 5) return search.report(all_quick);
    }
    third_has_ended |= call == 3;
  };
  Bench bench(errands(3), whole_plan_settings(script, Accept::cheaper));
  bench.run_until([&] { return third_has_ended && bench.shown.size() == 2; });
  CHECK(bench.shown.at(0).plan == one_quick);
  CHECK(bench.shown.at(1).plan == all_quick);
  CHECK(bounds_heard == std::set<Cost>{5, 6});
}

TEST_CASE("once savings have stopped, spare workers go back to the first plan, and a lone one does not") {
  const unsigned workers = GENERATE(1U, 4U);
  const GroundPlan one_quick{2, 3, 4, 6, 7};
  int calls = 0;
  std::set<std::size_t> late_lengths;
  Settings settings = whole_plan_settings(
      [&](Search& search) {
        if (++calls == 1) search.report(one_quick);
        if (calls > 20) late_lengths.insert(search.known.size());
        pass_time(search);
      },
      Accept::cheaper);
  settings.moves.front().outlives_plan = true;
  Bench bench(errands(3), settings, workers);
  bench.run_until([&] { return calls >= 100; });
  CHECK(late_lengths == (workers == 1 ? std::set<std::size_t>{5} : std::set<std::size_t>{5, 6}));
}

TEST_CASE("an attempt grows with the workers if it can split, and with their square root if not") {
  const GroundTask task = errands(1).task;
  const auto effort_of = [&](bool can_split, unsigned workers) {
    return Effort{.growth = 1}.next({.name = "test", .styles = {}, .can_split = can_split}, task, 0,
                                    {.spent = kTicksPerSecond}, {.workers = workers, .done = 1000});
  };
  CHECK(effort_of(false, 1) == 1000);
  CHECK(effort_of(false, 16) == 4000);
  CHECK(effort_of(true, 16) == 16000);
}

TEST_CASE("an endless search runs once, and goes on where it was when its turn comes again") {
  int starts = 0;
  int slices = 0;
  int others = 0;
  Settings settings =
      whole_plan_settings([&](Search& search) { ++others, pass_time(search); }, Accept::cheaper);
  settings.moves.front().effort = {kSliceTicks};
  Move& endless = settings.moves.emplace_back(settings.moves.front());
  endless.improver = endless_search_improver;
  const auto search_on = [&](Search& search) {
    for (++starts; pass_time(search);) ++slices;
  };
  set_subplanners(endless, {{"endless", search_on}}, Scope::uncompiled);
  Bench bench(errands(3), settings, GENERATE(1U, 4U));
  bench.run_until([&] { return slices == 50; });
  CHECK(starts == 1);
  CHECK(others > 20);
  CHECK(bench.finish().subplanners.at("endless").attempts == 1);
}

TEST_CASE("workers that have nothing to do get no slice") {
  Options options;
  options.moves = {"lama"};
  Settings settings = resolve_settings(options);
  settings.moves.resize(1);
  int slices = 0;
  const auto search_on = [&](Search& search) {
    while (pass_time(search)) ++slices;
  };
  set_subplanners(settings.moves.front(), {{"lama", search_on}}, Scope::uncompiled);
  Bench bench(errands(3), settings);
  bench.run_until([&] { return slices == 20; });
  CHECK(bench.ready.size() == 1);
}

TEST_CASE("no search is tried on the same steps more than twice") {
  std::map<GroundPlan, int> tries;
  int jobs = 0;
  Settings settings = whole_plan_settings(give_up, Accept::equal);
  settings.moves.front().improver = random_windows_improver;
  settings.moves.front().effort = {kTicksPerMillisecond};
  set_subplanners(settings.moves.front(),
                  {{"test",
                    [&](Search& search) {
                      ++tries[{search.known.begin(), search.known.end()}];
                    }}},
                  Scope::uncompiled);
  Bench bench(errands(1), settings);
  bench.run_until([&] { return ++jobs == 100; });
  CHECK(tries.at({0, 1}) == 2);
  for (const auto& [steps, count] : tries) CHECK(count <= 2);
}

TEST_CASE(
    "a way of planning anew is not run again before its result is in, and other moves get the workers") {
  std::map<std::string_view, int> running;
  const auto hold = [&](std::string_view name) {
    return [&running, name](Search& search) {
      for (++running[name]; pass_time(search);) continue;
    };
  };
  Settings settings = whole_plan_settings(hold("other"), Accept::cheaper);
  Move anew = whole_plan_settings(give_up, Accept::any).moves.front();
  anew.share = 100;
  set_subplanners(anew, {{"one", hold("one")}, {"two", hold("two")}}, Scope::uncompiled);
  settings.moves.push_back(anew);
  Bench bench(errands(3), settings);
  int slices = 0;
  bench.run_until([&] { return ++slices == 100; });
  CHECK(running == std::map<std::string_view, int>{{"one", 1}, {"two", 1}, {"other", kPlainThreads - 2}});
}

TEST_CASE("a fresh plan that is no better is improved beside the leader, and takes over once it is") {
  const Grounding given = errands(6);
  GroundPlan fresh = given.plan;
  std::rotate(fresh.begin(), fresh.begin() + 2, fresh.end());
  const auto start_afresh = [&](Search& search) {
    search.budget.spend(kTicksPerSecond);
    search.report(fresh);
  };
  Bench bench(given, whole_plan_settings(start_afresh, Accept::any), 1);
  bench.run_until([&] { return !bench.shown.empty(); });
  CHECK(bench.shown.at(0).subplanner == "test");
  CHECK(bench.shown.at(0).cost < 12);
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
    Move& move = settings.moves.emplace_back(whole_plan_settings(plan_anew, Accept::any).moves.front());
    move.effort = {.first = kTicksPerMillisecond, .growth = 0.01};
    move.outlives_plan = true;
  }
  Bench bench(given, settings, 1);
  bench.run_until([&] { return attempts[0] + attempts[1] == 200; });
  CHECK(bench.shown.empty());
  CHECK(attempts[0] > 10);
  CHECK(attempts[1] > 2 * attempts[0]);
}

TEST_CASE("a further plan is shown to the first search of the whole plan, and is a challenger") {
  Grounding given = errands(2);
  given.other_plans = {{3, 4, 0, 1}};
  std::vector<GroundPlan> seen;
  const auto look = [&](Search& search) {
    for (const auto peer : search.peers) seen.emplace_back(peer.begin(), peer.end());
  };
  Settings settings = whole_plan_settings(look, Accept::cheaper);
  settings.moves.front().draws_on_peers = true;
  Bench(given, settings, 1).run_until([&] { return !seen.empty(); });
  CHECK(seen.front() == given.other_plans[0]);

  seen.clear();
  settings = whole_plan_settings(give_up, Accept::any);
  const auto note = [&](Search& search) { seen.emplace_back(search.known.begin(), search.known.end()); };
  settings.descents = whole_plan_settings(note, Accept::cheaper).moves;
  Bench(given, settings, 1).run_until([&] { return !seen.empty(); });
  CHECK(seen.front() == given.other_plans[0]);
}

TEST_CASE("a run that has been quiet for too long says so, even if a saving lands afterwards") {
  int calls = 0;
  const auto script = [&](Search& search) {
    if (++calls > 1) return search.budget.spend(kTicksPerSecond);
    while (pass_time(search)) continue;
    search.report({2, 3, 4});
  };
  Settings settings = whole_plan_settings(script, Accept::cheaper);
  settings.longest_quiet = 100 * kTicksPerMillisecond;
  Bench bench(errands(2), settings);
  bench.run_until([] { return false; });
  const RunOutcome outcome = bench.finish();
  CHECK(outcome.plan->size() == 3);
  CHECK(outcome.end == RunEnd::exhausted);
}

TEST_CASE("a run that must repeat does the same in whatever order its slices end") {
  const RandomTask given = random_task(3, {.atoms = 40, .actions = 120, .plan_length = 80});
  const auto trace = [&](std::uint64_t order, bool must_repeat) {
    Settings settings = resolve_settings({});
    settings.work_limit = 40'000;
    settings.must_repeat = must_repeat;
    Bench bench(grounding_of(given.task, given.plan), settings, 4);
    for (Random random(order); !bench.ready.empty();) bench.run(random.below(bench.ready.size()));
    const RunOutcome outcome = bench.finish();
    return std::tuple(outcome.plan, outcome.progress.attempts, outcome.progress.expansions);
  };
  CHECK(trace(1, true) == trace(2, true));
  CHECK(trace(1, false) != trace(2, false));
}

TEST_CASE("each kind of move makes valid plans, true bounds and some savings") {
  for (const Move& move : standard_moves()) {
    if (move.name == "routes" || move.name == "resequence") continue;  // They need mutex groups.
    CAPTURE(std::string(move.name));
    int savings = 0;
    for (std::uint64_t seed = 0; seed < 24; ++seed) {
      CAPTURE(seed);
      const Grounding grounding = random_grounding(seed);
      Settings settings = resolve_settings({});
      settings.moves = {move};
      settings.work_limit = 1000;
      if (move.name == "learning") {
        // A lesson takes half the effort, however small the task.
        settings.moves.front().effort = {kTicksPerMillisecond};
        settings.work_limit = 1'000'000;
      }
      Bench bench(grounding, settings, 1);
      bench.run_until([&] { return bench.engine.outcome().progress.attempts > 0; });
      const RunOutcome outcome = bench.finish();
      REQUIRE(outcome.faults.empty());
      REQUIRE(outcome.progress.lower_bound <= optimal_cost(grounding.task));
      REQUIRE(Simulator(grounding.task).solves(*outcome.plan));
      savings += grounding.task.cost_of(*outcome.plan) < grounding.task.cost_of(grounding.plan) ? 1 : 0;
    }
    CHECK(savings >= 6);
  }
}

}  // namespace
}  // namespace bdpo2::fixtures
