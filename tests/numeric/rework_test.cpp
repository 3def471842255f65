#include "search/rework/rework.h"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "examples.h"
#include "fixtures/random_numeric_task.h"
#include "fixtures/random_task.h"
#include "pddl/validation/validator.h"
#include "search/rework/repertoire.h"

namespace bdpo2 {
namespace {

struct Reworking {
  Reworking(const GroundTask& task, std::span<const ActionId> plan, std::uint64_t seed = 0)
      : random(seed), roles(task, budget), search(task, plan, budget, random) {
    search.objective = task.objective.get();
  }

  MemoryPool memory{std::size_t{1} << 28};
  Budget budget{20 * kTicksPerMillisecond, memory};
  Random random;
  rework::Roles roles;
  rework::Ways ways{roles, budget};
  Search search;
};

Cost cost_after_rework(const Grounding& grounding) {
  Reworking work(grounding.task, grounding.plan);
  rework::anneal(work.search, work.ways);
  return work.search.bound();
}

// Makes random changes of every kind, keeps them all, and shows each plan with its cost. Returns how many.
template <typename Check>
unsigned wander(const GroundTask& task, const GroundPlan& plan, std::uint64_t seed, const Check& check) {
  constexpr double kAnyStrain = 1e9;
  Reworking work(task, plan, seed);
  rework::Workshop shop(work.search, work.ways);
  rework::Repertoire repertoire(shop);
  REQUIRE(shop.jobs.assign(plan));
  unsigned count = 0;
  for (std::size_t turn = 0; turn < 3 * rework::Repertoire::kKinds && shop.jobs.size() > 1; ++turn) {
    const auto judgement = repertoire.make(turn % rework::Repertoire::kKinds, kAnyStrain);
    check(shop.jobs.plan(), judgement ? judgement->cost : shop.jobs.cost());
    if (judgement) ++count;
  }
  return count;
}

}  // namespace

TEST_CASE("a partial replay gives a valid plan, and its true cost") {
  unsigned changed = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    const fixtures::RandomTask random = fixtures::random_task_of_any_kind(seed);
    changed += wander(random.task, random.plan, seed, [&](const GroundPlan& plan, Cost cost) {
      REQUIRE(Simulator(random.task).solves(plan));
      REQUIRE(random.task.cost_of(plan) == cost);
    });
  }
  CHECK(changed > 1000);
}

TEST_CASE("a replay ends with the budget, unless nothing would come of the attempt then") {
  const fixtures::RandomTask random = fixtures::random_task_of_any_kind(1);
  Reworking work(random.task, random.plan);
  rework::Workshop shop(work.search, work.ways);
  REQUIRE(shop.jobs.assign(random.plan));
  work.budget.renew(0);
  for (const bool may_overrun : {false, true}) {
    shop.trial.begin();
    shop.trial.move(0, 0);
    shop.trial.may_overrun = may_overrun;
    CHECK(shop.trial.run(kMaxCost) == may_overrun);
  }
}

TEST_CASE("with numbers, a partial replay's cost is the validator's") {
  unsigned changed = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const fixtures::NumericTask random = fixtures::random_numeric_task(seed, 10);
    if (!random.lifted.costs_are_exact || random.grounding.numbers_are_rounded) continue;
    changed +=
        wander(random.grounding.task, random.grounding.plan, seed, [&](const GroundPlan& plan, Cost cost) {
          const pddl::Verdict verdict = pddl::validate(random.lifted, random.grounding.lift(plan));
          REQUIRE(verdict.valid);
          REQUIRE(verdict.exact_cost * pddl::Number::power_of_ten(random.grounding.cost_decimals) ==
                  pddl::Number(cost));
        });
  }
  CHECK(changed > 200);
}

TEST_CASE("rework puts the short jobs first where costs read a clock") {
  std::string minutes;
  std::string plan;
  for (int job = 8; job > 0; --job) {
    minutes += fmt::format("(= (minutes j{0}) {0})", job);
    plan += fmt::format("(do j{})", job);
  }
  const Grounding grounding = ground_example(
      "(:predicates (done ?j)) (:functions (clock) (minutes ?j) (total-cost))"
      "(:action do :parameters (?j) :precondition (not (done ?j))"
      "  :effect (and (done ?j) (increase (clock) (minutes ?j)) (increase (total-cost) (+ (clock) (minutes "
      "?j)))))",
      "(:objects j1 j2 j3 j4 j5 j6 j7 j8) (:init (= (clock) 0) " + minutes +
          ") (:goal (forall (?j) (done ?j))) (:metric minimize (total-cost))",
      plan);
  CHECK(cost_after_rework(grounding) == 1 + 3 + 6 + 10 + 15 + 21 + 28 + 36);
}

TEST_CASE("rework takes all work off a server that is not worth starting") {
  const Grounding grounding = ground_example(
      "(:types app server) (:predicates (up ?s - server) (runs ?a - app)) (:functions (rent ?s - server) "
      "(total-cost))"
      "(:action boot :parameters (?s - server) :effect (and (up ?s) (increase (total-cost) (rent ?s))))"
      "(:action start :parameters (?a - app ?s - server) :precondition (up ?s) :effect (and (runs ?a) "
      "(increase (total-cost) 1)))",
      "(:objects a b c d e f - app dear cheap - server) (:init (= (rent dear) 1000) (= (rent cheap) 900))"
      "(:goal (forall (?a - app) (runs ?a))) (:metric minimize (total-cost))",
      "(boot dear) (start a dear) (start b dear) (start c dear) (start d dear) (start e dear) (start f "
      "dear)");
  CHECK(cost_after_rework(grounding) == 906);
}

TEST_CASE("rework charges a battery where the new route needs it") {
  // The lanes are west - dock - east - far, and a charge lasts for four.
  const Grounding grounding = ground_example(
      "(:constants west dock east far) (:predicates (at ?p) (lane ?a ?b) (swept ?p)) (:functions (battery))"
      "(:action go :parameters (?a ?b) :precondition (and (at ?a) (or (lane ?a ?b) (lane ?b ?a)) (>= "
      "(battery) 1))"
      "  :effect (and (not (at ?a)) (at ?b) (decrease (battery) 1)))"
      "(:action charge :precondition (at dock) :effect (assign (battery) 4))"
      "(:action sweep :parameters (?p) :precondition (at ?p) :effect (swept ?p))",
      "(:init (at dock) (= (battery) 2) (lane west dock) (lane dock east) (lane east far)) (:goal (and "
      "(swept west) (swept east) (swept far)))",
      "(go dock east) (sweep east) (go east dock) (charge) (go dock east) (go east far) (sweep far) (go far "
      "east) (go east dock)"
      "(charge) (go dock west) (sweep west)");
  CHECK(cost_after_rework(grounding) == 8);
}

TEST_CASE("rework follows an objective that the steps' costs say nothing of") {
  // Each pair of steps that is in rising order costs 1.
  struct Descent : Objective {
    Judgement judge(std::span<const ActionId> plan) const override {
      Cost cost = 0;
      for (std::size_t step = 0; step < plan.size(); ++step)
        cost +=
            std::ranges::count_if(plan.first(step), [&](ActionId earlier) { return earlier < plan[step]; });
      return {cost, static_cast<double>(cost)};
    }
  };
  Grounding grounding =
      ground_example("(:predicates (done ?j)) (:action do :parameters (?j) :effect (done ?j))",
                     "(:objects a b c d e f) (:init) (:goal (forall (?j) (done ?j)))",
                     "(do a) (do b) (do c) (do d) (do e) (do f)");
  grounding.task.objective = std::make_shared<Descent>();
  std::ranges::sort(grounding.plan);
  REQUIRE(score_of(grounding.task, grounding.plan).cost == 15);
  CHECK(cost_after_rework(grounding) == 0);
}

}  // namespace bdpo2
