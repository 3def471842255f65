// The real flow graph with many threads and searches that misbehave.
#include <chrono>
#include <memory>
#include <set>
#include <stdexcept>
#include <thread>

#include "fixtures/brute_force.h"
#include "fixtures/sampling.h"
#include "optimise/runs.h"

namespace bdpo2::fixtures {
namespace {

// Far more than any of these runs needs, so that a run which cannot end fails its test.
constexpr std::uint64_t kAstrayWork = 1'000'000'000;

void stall(const Budget& budget) {
  for (int naps = 0; naps < 3 && !budget.stopped(); ++naps)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

// A subplanner that is seldom the real one. The proof of one that goes wrong must not count either.
Subplanner faulty(const Subplanner& real) {
  return [real](Search& search) {
    switch (search.random.below(6)) {
      case 0:
        throw std::runtime_error("thrown on purpose");
      case 1:
        throw std::bad_alloc();
      case 2:
        return stall(search.budget);
      case 3:
        if (holds(search.task.initial, search.task.goal)) return;
        search.prove(search.bound());
        return search.report({});
      case 4:
        search.prove(search.bound());
        return search.report({static_cast<ActionId>(search.task.action_count())});
      default:
        return real(search);
    }
  };
}

void spoil(Move& move) {
  move.methods = [real = move.methods](const Grounding& grounding, Budget& budget) {
    std::vector<Method> methods = real(grounding, budget);
    for (Method& method : methods) {
      method.name = "faulty";
      for (Subplanner& subplanner : method.styles) subplanner = faulty(subplanner);
    }
    return methods;
  };
}

TEST_CASE("many threads, constant restarts and faulty subplanners let no wrong plan or proof out") {
  const Names moves = GENERATE(Names{}, Names{"windows", "astar"}, Names{"bdpo2"});
  std::uint64_t restarts = 0;
  std::set<std::string> faults;
  for (std::uint64_t seed = 0; seed < fixtures::sampled(24); ++seed) {
    CAPTURE(seed, moves);
    const bool errands = seed % 4 == 0;
    const Grounding grounding = errands ? slow_errands(std::vector<Errand>(40)) : random_grounding(seed);
    Options options;
    options.threads = 16;
    options.seed = seed;
    options.work_limit = kAstrayWork;
    if (seed % 3 == 0) options.time_limit.reset();
    options.moves = moves;
    if (moves == Names{"bdpo2"} && seed % 8 != 0) options.restart = Restart::immediate;
    Settings settings = resolve_settings(options);
    BlockSettings blocks = resolve_block_settings(options);
    blocks.batch_windows = 2;
    if (moves == Names{"bdpo2"}) settings.moves.front().improver = block_windows_improver(blocks);
    for (Move& move : settings.moves) spoil(move);
    const Run result = run(grounding, settings);
    check_plans(grounding, result);
    REQUIRE(result.outcome.end == RunEnd::optimal);
    REQUIRE(grounding.task.cost_of(*result.outcome.plan) == (errands ? 40 : optimal_cost(grounding.task)));
    restarts += result.outcome.progress.restarts;
    faults.insert(result.outcome.faults.begin(), result.outcome.faults.end());
  }
  // With all the moves, a fresh plan may be the optimum before any window is merged.
  if (!moves.empty()) CHECK(restarts > 0);
  CHECK(faults == std::set<std::string>{"faulty: returned a plan that does not solve its subproblem",
                                        "faulty: returned a plan with an unknown action",
                                        "faulty: std::bad_alloc", "faulty: thrown on purpose"});
}

TEST_CASE("a move that always throws at once leaves the others their time") {
  Options options = small_run();
  options.moves = {"windows"};
  Settings settings = resolve_settings(options);
  set_subplanners(settings.moves.emplace_back(
                      Move{.name = "broken", .improver = whole_plan_improver, .methods = {}, .effort = {}}),
                  {{"broken", [](Search&) { throw std::bad_alloc(); }}});
  const RunOutcome outcome = run(slow_errands(std::vector<Errand>(40)), settings).outcome;
  CHECK(outcome.faults == Names{"broken: std::bad_alloc"});
  CHECK(outcome.plan->size() == 40);
  CHECK(2 * outcome.subplanners.at("broken").attempts < outcome.progress.attempts);
}

}  // namespace
}  // namespace bdpo2::fixtures
