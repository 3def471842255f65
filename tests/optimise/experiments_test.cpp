// Each option of the paper's experiments, shown by its effect on a run.
#include <algorithm>
#include <set>

#include "bdpo2/error.h"
#include "fixtures/catch.h"
#include "improvers/option_names.h"
#include "optimise/runs.h"

namespace bdpo2::fixtures {
namespace {

std::set<std::string> names_in(const std::map<std::string, Tally>& tallies) {
  std::set<std::string> names;
  for (const auto& entry : tallies) names.insert(entry.first);
  return names;
}

std::string first_improver(const Grounding& grounding, Deordering mode) {
  Options options = small_run();
  options.deordering = mode;
  options.windowing = {"rule-basic"};
  return run(grounding, resolve_settings(options)).published.at(0).strategy;
}

TEST_CASE("step-wise deordering brings together steps that lie far apart") {
  const Grounding grounding = slow_errands(std::vector<Errand>(4), Order::all_begun_first);
  CHECK(first_improver(grounding, Deordering::none) == "whole-plan");
  CHECK(first_improver(grounding, Deordering::step) == "rule-basic");
}

TEST_CASE("block deordering lets a round trip go last, and so lose its return (Figure 15)") {
  const NamedTask named = TaskBuilder()
                              .initial({"a"})
                              .goal({"done-a", "done-b"})
                              .action("ab", {"a"}, {"b"}, {"a"})
                              .action("act-b", {"b"}, {"done-b"}, {})
                              .action("ba", {"b"}, {"a"}, {"b"})
                              .action("act-a", {"a"}, {"done-a"}, {})
                              .build();
  const Grounding grounding = grounding_of(named.task, named.plan({"ab", "act-b", "ba", "act-a"}));
  CHECK(first_improver(grounding, Deordering::step) == "whole-plan");
  CHECK(first_improver(grounding, Deordering::block) == "rule-basic");
}

// Its improvable windows are exactly the errands.
Options errand_by_errand() {
  Options options = small_run();
  options.windowing = {"causal-basic"};
  return options;
}

TEST_CASE("a delayed restart waits until half the plan is improved") {
  const auto restarts_by_improvement = [](Restart restart, std::size_t improvements) {
    Options options = errand_by_errand();
    options.restart = restart;
    std::stop_source stop;
    std::size_t calls = 0;
    const auto counted = [&](Search& search) {
      if (++calls == improvements) return void(stop.request_stop());
      ibcs(search);
    };
    const Settings settings = with_subplanners(options, {{"counted", counted}});
    return run(slow_errands(std::vector<Errand>(12)), settings, stop.get_token()).outcome.progress.restarts;
  };
  CHECK(restarts_by_improvement(Restart::immediate, 6) == 5);
  CHECK(restarts_by_improvement(Restart::delayed, 6) == 0);
  CHECK(restarts_by_improvement(Restart::delayed, 7) == 1);
}

TEST_CASE("a delayed restart also comes after 39 failures in a row") {
  const auto restarts_by_call = [](std::size_t last_call) {
    std::stop_source stop;
    std::size_t calls = 0;
    const auto once = [&](Search& search) {
      if (++calls == last_call) stop.request_stop();
      if (calls == 1) ibcs(search);
    };
    Settings settings = with_subplanners(errand_by_errand(), {{"once", once}});
    BlockSettings blocks = resolve_block_settings(errand_by_errand());
    blocks.batch_ticks = kUnlimited;
    blocks.batch_windows = 1000;
    settings.moves.front().improver = block_windows_improver(blocks);
    settings.moves.pop_back();
    return run(slow_errands(std::vector<Errand>(50)), settings, stop.get_token()).outcome.progress.restarts;
  };
  CHECK(restarts_by_call(40) == 0);
  CHECK(restarts_by_call(41) == 1);
}

TEST_CASE("only the chosen subplanners run") {
  Options options = errand_by_errand();
  const auto used = [&] {
    const Run result = run(slow_errands(std::vector<Errand>(6)), resolve_settings(options));
    CHECK(result.published.back().cost == 6);
    return names_in(result.outcome.subplanners);
  };
  CHECK(used() == std::set<std::string>{"ibcs", "pngs"});
  for (const std::string& name : option_names().subplanners) {
    options.subplanners = {name, name};
    CHECK(used() == std::set{name});
  }
}

TEST_CASE("only the chosen moves run, and an experiment on the paper's algorithm leaves out the others") {
  const auto strategies_of = [](const Options& options) {
    const RunOutcome outcome = run(slow_errands(std::vector<Errand>(6)), resolve_settings(options)).outcome;
    CHECK(outcome.plan.value().size() == 6);
    Names names;
    for (const auto& entry : outcome.strategies) names.push_back(entry.first);
    return names;
  };
  Options options = small_run();
  CHECK(resolve_settings(options).moves.front().name != "bdpo2");
  options.restart = Restart::immediate;
  CHECK(resolve_settings(options).moves.front().name == "bdpo2");
  options.moves = {"astar"};
  CHECK(strategies_of(options) == Names{"whole-plan"});
  options.moves = {"windows"};
  const Names grown = strategies_of(options);
  for (const char* name : {"interval", "rival", "thread"})
    CHECK(std::count(grown.begin(), grown.end(), name) == 1);
  CHECK(std::count(grown.begin(), grown.end(), "whole-plan") == 0);
  options.moves = {"walking"};
  CHECK_THROWS_WITH(check_options(options), ContainsSubstring("unknown move 'walking'"));
}

TEST_CASE("a move that does not suit the task is reported once, and the paper's takes its place") {
  Options options = small_run();
  options.moves = {"routes"};
  Settings settings = resolve_settings(options);
  settings.moves.push_back(settings.moves.front());  // As if it had a second level of effort.
  Names idle;
  const RunListener listener{[](auto&) { return true; }, {}, [&](auto& name) { idle.push_back(name); }};
  const RunOutcome outcome = run_with(slow_errands({{}, {}}), settings, listener);
  CHECK(idle == Names{"routes"});
  CHECK(outcome.plan.value().size() == 2);
}

TEST_CASE("only the chosen strategies give windows") {
  const NamedTask named = TaskBuilder()
                              .initial({"a"})
                              .goal({"b"})
                              .action("ab", {"a"}, {"b"}, {"a"})
                              .action("ba", {"b"}, {"a"}, {"b"})
                              .build();
  const Grounding grounding = grounding_of(named.task, named.plan({"ab", "ba", "ab", "ba", "ab"}));
  Options options = small_run();
  for (const StrategyKind& kind : strategy_kinds()) {
    options.windowing = {std::string(kind.name)};
    CHECK(run(grounding, resolve_settings(options)).published.at(0).strategy == kind.name);
  }
  options.windowing = {"cyclic", "random"};
  const BlockSettings settings = resolve_block_settings(options);
  REQUIRE(settings.strategies.size() == 3);
  CHECK(settings.strategies[1].name == "cyclic-extended");
  CHECK(resolve_block_settings(small_run()).strategies.size() == 6);
}

TEST_CASE("the ranking policy decides which window is improved first") {
  const Grounding grounding = slow_errands({{2, 3, 1}, {3, 1, 3}, {4, 2, 2}, {1, 2, 2}});
  const auto first_saving = [&](const std::string& policy, std::uint64_t seed = 0) {
    Options options = errand_by_errand();
    options.ranking = {policy};
    options.seed = seed;
    return grounding.task.cost_of(grounding.plan) -
           run(grounding, resolve_settings(options)).published.at(0).cost;
  };
  CHECK(first_saving("outgoing") == 2);
  CHECK(first_saving("incoming") == 3);
  CHECK(first_saving("gap") == 4);
  CHECK(first_saving("disagreement") == 1);
  std::set<Cost> savings;
  for (std::uint64_t seed = 0; seed < 32; ++seed) savings.insert(first_saving("random", seed));
  CHECK(savings.size() == 4);
}

TEST_CASE("UCB1 learns to avoid a useless subplanner, and alternation does not") {
  const auto useless_attempts = [](const std::string& bandit) {
    Options options = errand_by_errand();
    options.bandit = bandit;
    const Settings settings = with_subplanners(options, {{"useless", give_up}, {"ibcs", ibcs}});
    return run(slow_errands(std::vector<Errand>(40)), settings).outcome.subplanners.at("useless").attempts;
  };
  CHECK(useless_attempts("alternate") >= 40);
  CHECK(useless_attempts("ucb1") <= 8);
}

TEST_CASE("a retry gets 15 s more in the paper's preset, and four times as much in the standard one") {
  const auto budgets = [](Preset preset) {
    Options options = small_run();
    options.preset = preset;
    options.moves = {"bdpo2"};
    options.work_limit = 12;
    std::set<Ticks> seen;
    const auto spy = [&](Search& search) {
      seen.insert(search.budget.left() / kTicksPerMillisecond);
      search.budget.spend(search.budget.left());
    };
    const Settings settings = with_subplanners(options, {{"spy", spy}});
    run(slow_errands({{}}), settings);
    REQUIRE(seen.size() >= 3);
    return std::vector<Ticks>(seen.begin(), std::next(seen.begin(), 3));
  };
  CHECK(budgets(Preset::paper) == std::vector<Ticks>{15'000, 30'000, 45'000});
  CHECK(budgets(Preset::standard) == std::vector<Ticks>{1, 4, 16});
}

TEST_CASE("an unknown name is refused with the valid ones") {
  Options options;
  SECTION("subplanner") {
    options.subplanners = {"ibcs", "nope"};
  }
  SECTION("windowing") {
    options.windowing = {"nope"};
  }
  SECTION("ranking") {
    options.ranking = {"nope"};
  }
  SECTION("bandit") {
    options.bandit = "nope";
  }
  CHECK_THROWS_AS(check_options(options), Error);
  CHECK_THROWS_WITH(resolve_settings(options), ContainsSubstring("'nope'; choose from "));
}

}  // namespace
}  // namespace bdpo2::fixtures
