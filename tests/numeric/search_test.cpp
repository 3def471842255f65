#include <map>

#include "examples.h"
#include "fixtures/brute_force.h"
#include "fixtures/random_numeric_task.h"
#include "search/beam/beam.h"
#include "search/heuristics/ff_heuristic.h"
#include "search/planners/action_elimination.h"
#include "search/planners/astar.h"
#include "search/planners/width_search.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

struct Means {
  MemoryPool memory{std::size_t{1} << 30};
  Budget budget{200 * kTicksPerMillisecond, memory};
  Random random{1};
};

Cost estimate_for(const GroundTask& task, Balancing balancing) {
  Means means;
  const Relaxation relaxation(task, means.budget);
  return FfHeuristic(task, relaxation, action_weights(task, Weighting::unit, 1), means.budget, balancing)
      .evaluate(task.initial);
}

}  // namespace

TEST_CASE("a relaxed plan repeats an action until the gap is closed") {
  const std::string plan = "(fill) (fill) (fill) (pour rose) (pour rose) (pour rose) (pour rose) (pour fern)";
  const GroundTask task = garden("0", "(> (watered rose) 3) (>= (watered fern) 0.5)", plan).task;
  CHECK(estimate_for(task, Balancing::off) == 1 + 4 + 1);
  CHECK(estimate_for(task, Balancing::on) == 3 + 4 + 1);
}

TEST_CASE("a relaxed plan counts the steps that get another action going") {
  const GroundTask task =
      ground_example(
          "(:functions (speed) (x)) (:action start :effect (increase (speed) 2)) (:action roll :effect "
          "(increase (x) (speed)))",
          "(:init (= (speed) 0) (= (x) 0)) (:goal (>= (x) 6))", "(start) (roll) (roll) (roll)")
          .task;
  CHECK(estimate_for(task, Balancing::off) == 1 + 3);
}

TEST_CASE("a value that can only move away from the goal is a dead end") {
  const Grounding grounding =
      garden("2", "(= (watered rose) 0) (= (watered fern) 1) (= (bucket) 1)", "(pour fern)");
  GroundTask task = grounding.task;
  CHECK(estimate_for(task, Balancing::on) == 1);
  Simulator(task).run(task.initial, GroundPlan(2, grounding.plan[0]));
  CHECK(estimate_for(task, Balancing::on) == kInfiniteCost);
}

TEST_CASE("action elimination drops a step with the one that undoes it") {
  Grounding grounding = ground_example(
      "(:functions (x) (y)) (:action left :effect (decrease (x) 1)) (:action right :effect (increase (x) 1))"
      "(:action up :effect (increase (y) 1))",
      "(:init (= (x) 0) (= (y) 0)) (:goal (and (= (x) 1) (= (y) 1)))", "(left) (up) (right) (right)");
  Means means;
  CHECK(eliminate_actions(grounding.task, grounding.plan, means.budget));
  CHECK(grounding.plan.size() == 2);
  CHECK(Simulator(grounding.task).solves(grounding.plan));
}

TEST_CASE("a search that had to refuse a step proves nothing") {
  // The cheap way, to grow and shrink again, leads through 10^20.
  const Grounding grounding = ground_example(
      "(:predicates (big) (done)) (:functions (x) (total-cost))"
      "(:action grow :precondition (not (big)) :effect (and (big) (scale-up (x) (x))))"
      "(:action end :precondition (and (big) (> (x) 0)) :effect (done))"
      "(:action pay :effect (and (done) (increase (total-cost) 5)))",
      "(:init (= (x) 1e10)) (:goal (done)) (:metric minimize (total-cost))", "(pay)");
  for (const Subplanner& subplanner :
       std::vector<Subplanner>{ibcs, lama, [](Search& search) { astar(search, Admissible::blind); }}) {
    Means means;
    Search search(grounding.task, grounding.plan, means.budget, means.random);
    subplanner(search);
    CHECK(search.lower_bound() == 0);
  }
}

TEST_CASE("every search of a random numeric task is sound, and the complete ones are optimal") {
  std::map<std::string, Subplanner> subplanners{{"ibcs", ibcs}, {"lama", lama}, {"pngs", pngs}};
  subplanners["astar"] = [](Search& search) { astar(search, Admissible::lm_cut); };
  subplanners["beam"] = [](Search& search) {
    beam_search(search, search.random.pick(beam_styles_for(search.task, BeamUse::window)));
  };
  subplanners["width"] = [](Search& search) {
    width_search(search, static_cast<WidthStyle>(search.random.below(3)));
  };
  std::map<std::string, std::size_t> improved;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const Grounding grounding = fixtures::random_numeric_task(seed, 3).grounding;
    const GroundTask& task = grounding.task;
    const Cost optimum = fixtures::optimal_cost(task, task.initial, task.cost_of(grounding.plan));
    for (const auto& [name, subplanner] : subplanners) {
      INFO(name << ", seed " << seed);
      Means means;
      means.random = Random(seed);
      const bool is_complete = name != "pngs" && name != "beam" && name != "width";
      means.budget.renew((is_complete ? 200 : 1) * kTicksPerMillisecond);
      Search search(task, grounding.plan, means.budget, means.random);
      subplanner(search);
      REQUIRE(search.lower_bound() <= optimum);
      if (is_complete) REQUIRE(search.bound() == optimum);
      if (search.plan()) REQUIRE(Simulator(task).solves(*search.plan()));
      improved[name] += search.plan() ? 1 : 0;
    }
  }
  for (const auto& entry : improved) CHECK(entry.second > 50);
}

}  // namespace bdpo2
