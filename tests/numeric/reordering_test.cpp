// Deordering, windows and Merge, judged by the lifted validator.
#include <algorithm>

#include "deorder/deorder.h"
#include "deorder/validity.h"
#include "examples.h"
#include "fixtures/brute_force.h"
#include "fixtures/linear_orders.h"
#include "fixtures/random_numeric_task.h"
#include "merge/merge.h"
#include "pddl/validation/validator.h"
#include "search/planners/astar.h"
#include "window/window.h"

namespace bdpo2 {
namespace {

// kInfiniteCost for a plan that is not valid.
Cost validated_cost_of(const fixtures::NumericTask& task, std::span<const ActionId> plan) {
  const pddl::Verdict verdict = pddl::validate(task.lifted, task.grounding.lift(plan));
  return verdict.valid ? verdict.cost : kInfiniteCost;
}

double flex_of(const Grounding& grounding) {
  return deorder_plan(grounding.task, grounding.plan, Deordering::block).flex;
}

struct Workshop {
  explicit Workshop(const GroundTask& task, std::uint64_t seed)
      : simulator(task), compiler(task), random(seed) {}

  Window random_window(const Snapshot& snapshot) {
    const StepGraph& graph = snapshot.graph();
    const Step first = random.below(snapshot.size());
    const Step second = std::min<Step>(first + random.below(4), snapshot.size() - 1);
    return graph.cut(graph.closure(std::array{first, second}, budget), random.below(snapshot.size() + 1));
  }

  // The cheapest way to solve the problem within the scope, and what it costs in the subproblem.
  std::pair<GroundPlan, Cost> solve(const Snapshot& snapshot, const WindowProblem& problem, Scope scope) {
    const Subproblem small = compile_window(snapshot, problem, scope, {}, compiler, random, budget).value();
    REQUIRE(Simulator(small.task).solves(small.known));
    Search search(small.task, small.known, budget, random, small.task.cost_of(small.known) + 1);
    astar(search, Admissible::lm_cut);
    return {small.to_original(search.plan().value()), search.bound()};
  }

  MemoryPool memory{std::size_t{1} << 30};
  Budget budget{kUnlimited, memory};
  Simulator simulator;
  SubproblemCompiler compiler;
  Random random;
};

}  // namespace

TEST_CASE("increases commute, as far as the tests between them allow") {
  const std::string goal = "(>= (watered rose) 1) (>= (watered fern) 1)";
  CHECK(flex_of(garden("5", goal, "(pour rose) (fill) (pour fern)")) == 1);
  // Both need the water, and either may go first.
  CHECK(flex_of(garden("0", goal, "(fill) (pour rose) (pour fern)")) == 1.0 / 3);
  // The bucket is too full for the tap until both have been watered.
  CHECK(flex_of(garden("10", goal, "(pour rose) (pour fern) (fill)")) == 1.0 / 3);
}

TEST_CASE("a window's goal asks for enough, and not for what the plan had") {
  const Grounding grounding =
      garden("0", "(>= (watered rose) 2)", "(fill) (fill) (fill) (pour rose) (pour rose)");
  const Snapshot snapshot(grounding.task, grounding.plan);
  Workshop workshop(grounding.task, 0);
  const WindowProblem problem =
      problem_of(snapshot, {.inside = {0, 1, 2}}, workshop.simulator, workshop.budget);
  CHECK(workshop.solve(snapshot, problem, Scope::all).first == GroundPlan{grounding.plan[0]});
}

TEST_CASE("every order of a deordered numeric plan is valid and costs the same") {
  std::size_t reordered = 0;
  std::size_t ordered_by_numbers = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    const fixtures::NumericTask task = fixtures::random_numeric_task(seed, 12);
    const Grounding& grounding = task.grounding;
    const BlockPlan blocks =
        deorder_plan(grounding.task, grounding.plan, seed % 3 == 0 ? Deordering::step : Deordering::block);
    REQUIRE(is_valid(blocks));
    const Cost cost = validated_cost_of(task, grounding.plan);
    Random random(seed);
    for (int order = 0; order < 6; ++order) {
      const GroundPlan plan = actions_of(blocks, linearise(blocks, random));
      REQUIRE(validated_cost_of(task, plan) == cost);
      reordered += plan != grounding.plan ? 1 : 0;
    }
    const auto reasons = blocks.reasons.items();
    ordered_by_numbers += std::any_of(reasons.begin(), reasons.end(), [&](const Reason& reason) {
      return reason.fact >= grounding.task.fact_count;
    });
  }
  CHECK(reordered > 900);
  CHECK(ordered_by_numbers > 100);
}

TEST_CASE("any solution of a numeric window fits its plan, and the compiler loses none") {
  std::size_t improved = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    const fixtures::NumericTask task = fixtures::random_numeric_task(seed, 8);
    const GroundTask& whole = task.grounding.task;
    if (task.plan.empty()) continue;
    const auto snapshot = std::make_shared<const Snapshot>(whole, task.grounding.plan);
    Workshop workshop(whole, seed);
    for (const Scope scope : {Scope::all, Scope::subjects, Scope::touched}) {
      const Window window = workshop.random_window(*snapshot);
      const WindowProblem problem = problem_of(*snapshot, window, workshop.simulator, workshop.budget);
      const auto [actions, cost] = workshop.solve(*snapshot, problem, scope);
      const Edit edit(snapshot, window, actions, workshop.budget);
      REQUIRE(edit.saving == problem.cost - cost);
      REQUIRE(validated_cost_of(task, edit.own_plan()->plan()) == snapshot->cost() - edit.saving);
      improved += edit.saving > 0 ? 1 : 0;
      if (scope != Scope::all || cost > 6) continue;
      for (const auto& [state, distance] : fixtures::reachable_states(whole, problem.start, cost - 1)) {
        if (problem.is_solved_in(whole, state)) FAIL("it can be solved for " << distance);
      }
    }
  }
  CHECK(improved > 300);
}

TEST_CASE("Merge keeps a numeric plan valid, and is as good as the best of its edits") {
  std::size_t combined = 0;
  std::size_t left_out = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    const fixtures::NumericTask task = fixtures::random_numeric_task(seed, 12);
    if (task.plan.empty()) continue;
    const auto first = std::make_shared<const Snapshot>(task.grounding.task, task.grounding.plan);
    Workshop workshop(task.grounding.task, seed);
    SnapshotPtr plan = first;
    SavingLog log;
    Cost best_alone = first->cost();
    // The second round's edits are made on a snapshot that is no longer the newest.
    for (int round = 0; round < 2; ++round) {
      std::vector<EditPtr> edits;
      for (int count = 0; count < 3; ++count) {
        const Window window = workshop.random_window(*first);
        const WindowProblem problem = problem_of(*first, window, workshop.simulator, workshop.budget);
        edits.push_back(std::make_shared<Edit>(
            first, window, workshop.solve(*first, problem, Scope::all).first, workshop.budget));
        best_alone = std::min(best_alone, first->cost() - edits.back()->saving);
      }
      plan = merge(plan, edits, log, workshop.simulator, workshop.budget);
      REQUIRE(validated_cost_of(task, plan->plan()) == plan->cost());
      REQUIRE(plan->cost() <= best_alone);
      for (const EditPtr& edit : edits) left_out += edit->saving > 0 && !edit->is_in_plan() ? 1 : 0;
    }
    combined += plan->cost() < best_alone ? 1 : 0;
  }
  CHECK(combined > 100);
  CHECK(left_out > 100);
}

}  // namespace bdpo2
