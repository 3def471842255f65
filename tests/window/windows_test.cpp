#include <algorithm>
#include <set>
#include <stdexcept>

#include "deorder/deorder.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "fixtures/windows.h"
#include "window/ranking.h"
#include "window/strategy.h"
#include "window/window.h"

namespace bdpo2 {
namespace {

using fixtures::NamedTask;
using fixtures::TaskBuilder;
using Steps = std::vector<Step>;
using StepLists = std::vector<Steps>;

struct Example {
  NamedTask named;
  BlockPlan plan;

  Example(const TaskBuilder& builder, const fixtures::Names& actions, Deordering mode)
      : named(builder.build()), plan(deorder_plan(named.task, named.plan(actions), mode)) {}

  std::unique_ptr<WindowStrategy> strategy(std::string_view name, std::uint64_t seed = 0) const {
    for (const StrategyKind& kind : strategy_kinds()) {
      if (kind.name == name) return kind.make({named.task, plan, seed}, kind.blocks);
    }
    throw std::out_of_range("no such strategy");
  }

  static Steps steps(Steps result) {
    std::sort(result.begin(), result.end());
    return result;
  }

  StepLists insides(std::string_view name, std::uint64_t seed = 0) const {
    const auto windows = strategy(name, seed);
    StepLists lists;
    for (std::uint64_t number = 0; number < windows->size(); ++number) {
      lists.push_back(steps(windows->window(number).inside));
    }
    return lists;
  }
};

// Two chains, steps 0 to 1 and 2 to 3, that meet in step 4.
Example two_chains() {
  return {TaskBuilder()
              .initial({"a0", "b0"})
              .goal({"met", "a1"})
              .action("a1", {"a0"}, {"a1"}, {})
              .action("a2", {"a1"}, {"a2"}, {})
              .action("b1", {"b0"}, {"b1"}, {})
              .action("b2", {"b1"}, {"b2"}, {})
              .action("meet", {"a2", "b2"}, {"met"}, {}),
          {"a1", "a2", "b1", "b2", "meet"},
          Deordering::step};
}

Example shuttle() {
  return {TaskBuilder()
              .initial({"a"})
              .goal({"a"})
              .action("ab", {"a"}, {"b"}, {"a"})
              .action("ba", {"b"}, {"a"}, {"b"}),
          {"ab", "ba", "ab", "ba"},
          Deordering::none};
}

TEST_CASE("the ten rules apply to a block in the order 1, 10, 2, 9, 3, 8, 4, 7, 5, 6") {
  const StepLists windows = two_chains().insides("rule-basic");
  REQUIRE(windows.size() == 50);
  const Steps all{0, 1, 2, 3, 4};
  const StepLists around_step_1{{1},          all,       {0, 1}, {1, 2, 3, 4}, {1, 4},
                                {0, 1, 2, 3}, {1, 2, 3}, all,    {0, 1, 2, 3}, {1, 2, 3, 4}};
  CHECK(StepLists(windows.begin() + 10, windows.begin() + 20) == around_step_1);
  // Around step 0, rule 9 takes the successors of the whole group and rule 6 only those of the step.
  CHECK(windows[3] == all);
  CHECK(windows[9] == Steps{0, 1, 2, 3});
}

TEST_CASE("blocks unordered with a window go before it") {
  const Example example = two_chains();
  const Window window = example.strategy("rule-basic")->window(0);
  CHECK(Example::steps(window.before) == Steps{2, 3});
  CHECK(Example::steps(window.inside) == Steps{0});
  CHECK(Example::steps(window.after) == Steps{1, 4});
}

TEST_CASE("extended blocks are chains that do not branch, the largest and latest first") {
  const StepLists windows = two_chains().insides("rule-extended");
  REQUIRE(windows.size() == 30);
  CHECK(StepLists{windows[0], windows[10], windows[20]} == StepLists{{2, 3}, {0, 1}, {4}});
}

TEST_CASE("a cyclic thread gives its stretches, short and long in turn, with the steps between") {
  // The thread of a is steps 0, 1 and 3; that of b is steps 0 and 2.
  CHECK(shuttle().insides("cyclic-basic") ==
        StepLists{{0}, {1}, {3}, {0, 1, 2, 3}, {0, 1}, {1, 2, 3}, {0}, {2}, {0, 1, 2}});
  CHECK(two_chains().insides("cyclic-basic").empty());
}

TEST_CASE("causal followers keep each producer with its consumers") {
  CHECK(shuttle().insides("causal-basic") ==
        StepLists{{0}, {1, 2}, {3}, {0, 1, 2, 3}, {0, 1, 2}, {1, 2, 3}, {0, 1}, {2, 3}, {0, 1, 2, 3}});
}

TEST_CASE("random windows follow the seed, and come in all sizes from many linearisations") {
  const Example example = two_chains();
  const StepLists windows = example.insides("random", 1);
  CHECK(windows == example.insides("random", 1));
  CHECK(windows != example.insides("random", 2));
  std::set<std::size_t> sizes;
  for (const Steps& steps : windows) sizes.insert(steps.size());
  CHECK(sizes == std::set<std::size_t>{1, 2, 3, 4, 5});
  CHECK(std::count(windows.begin(), windows.end(), Steps{0, 2}) > 0);
}

TEST_CASE("the ranking policies score links, gap and disagreement") {
  const Example example = two_chains();
  const Window window = example.strategy("rule-extended")->window(10);  // Steps 0 and 1, after 2 and 3.
  Random random(0);
  std::map<std::string_view, double> scores;
  for (const RankingPolicy& policy : ranking_policies()) {
    scores[policy.name] = policy.score({example.plan, window, 7, random});
  }
  CHECK(scores.at("outgoing") == 1.0);  // To step 4 and to the goal.
  CHECK(scores.at("incoming") == 0.5);
  CHECK(scores.at("gap") == -7.0);
  CHECK(scores.at("disagreement") == 4.0);
  CHECK(scores.at("random") == Random(0).fraction());
}

TEST_CASE("the ranking policy changes after a run of failures, and only then") {
  RankingRotation rotation(2, 3);
  std::vector<std::size_t> policies;
  for (const bool improved : {false, false, true, false, false, false, false, false, false}) {
    rotation.record(improved);
    policies.push_back(rotation.current());
  }
  CHECK(policies == std::vector<std::size_t>{0, 0, 0, 0, 0, 1, 1, 1, 0});
}

// Ends of random walks from the start that reach the goal, and the best that search finds.
std::vector<GroundPlan> some_solutions(const GroundTask& task, const WindowProblem& problem, Random& random) {
  MemoryPool memory(std::size_t{1} << 28);
  Budget budget(kUnlimited, memory);
  const auto subproblem =
      SubproblemCompiler(task).compile(problem.start, problem.goal, problem.actions, budget);
  const auto best = fixtures::search_with(ibcs, subproblem->task, subproblem->known, budget, random);
  std::vector<GroundPlan> solutions{subproblem->to_original(best.plan.value_or(subproblem->known))};

  Simulator simulator(task);
  State state = problem.start;
  GroundPlan walk;
  for (int tries = 0; tries < 40; ++tries) {
    const ActionId action = random.below(task.action_count());
    if (!simulator.applicable(state, action)) continue;
    simulator.apply(state, action);
    walk.push_back(action);
    if (holds(state, problem.goal)) solutions.push_back(walk);
  }
  return solutions;
}

TEST_CASE("every window solves its subproblem, and any solution splices into a valid plan") {
  const auto mode = GENERATE(Deordering::none, Deordering::step, Deordering::block);
  std::size_t cheaper = 0;
  for (std::uint64_t seed = 0; seed < 48; ++seed) {
    const fixtures::RandomTask given = fixtures::random_task_of_any_kind(seed);
    const BlockPlan plan = deorder_plan(given.task, given.plan, mode);
    Simulator simulator(given.task);
    const Snapshot snapshot(given.task, given.plan);
    MemoryPool memory(0);
    Budget budget(kUnlimited, memory);
    Random random(seed);
    std::set<std::pair<Steps, Steps>> seen;
    for (const StrategyKind& kind : strategy_kinds()) {
      const auto strategy = kind.make({given.task, plan, seed}, kind.blocks);
      for (std::uint64_t number = 0; number < strategy->size(); ++number) {
        const Window window = strategy->window(number);
        if (!seen.emplace(window.inside, window.after).second) continue;
        CAPTURE(seed, kind.name, number);
        const WindowProblem problem = problem_of(snapshot, window, simulator, budget);
        const GroundPlan own = fixtures::spliced(given.plan, window, problem.actions);
        REQUIRE(std::is_permutation(own.begin(), own.end(), given.plan.begin(), given.plan.end()));
        State state = problem.start;
        REQUIRE((!problem.actions.empty() && simulator.run(state, problem.actions) &&
                 holds(state, problem.goal)));
        for (const GroundPlan& solution : some_solutions(given.task, problem, random)) {
          REQUIRE(simulator.solves(fixtures::spliced(given.plan, window, solution)));
          if (given.task.cost_of(solution) < given.task.cost_of(problem.actions)) ++cheaper;
        }
      }
    }
  }
  CHECK(cheaper > 100);
}

}  // namespace
}  // namespace bdpo2
